"""Results → charts → Plotly figures and exports. Nothing here needs the server."""
