# Any base with Python 3.11 or newer and its venv module will do.
ARG BASE=python:3.12.8-slim-bookworm

FROM ${BASE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt ./
RUN python3 -m venv /opt/venv && /opt/venv/bin/pip install --only-binary :all: -r requirements.txt
COPY pyproject.toml README.md ./
COPY assets assets
COPY urllc_dash urllc_dash
RUN /opt/venv/bin/pip install --no-deps .

FROM ${BASE}
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin urllc
COPY --from=build /opt/venv /opt/venv
WORKDIR /srv
COPY app.py gunicorn.conf.py ./
ENV PATH=/opt/venv/bin:/usr/local/bin:/usr/bin:/bin \
    PYTHONDONTWRITEBYTECODE=1 \
    PYTHONUNBUFFERED=1 \
    OPENBLAS_NUM_THREADS=1 \
    PORT=8050
USER 10001
EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s CMD ["python", "-c", "import http.client, os; line = http.client.HTTPConnection('127.0.0.1', int((os.getenv('URLLC_DASH_BIND') or os.environ['PORT']).rsplit(':', 1)[-1]), timeout=4); line.request('GET', '/healthz'); raise SystemExit(line.getresponse().status != 200)"]
CMD ["gunicorn", "app:server"]
