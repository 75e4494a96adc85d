"""The paper's figures and printed numbers, recomputed."""

CITATION = (
    "R. Devassy, G. Durisi, G. C. Ferrante, O. Simeone and E. Uysal, “Reliable Transmission of "
    "Short Packets through Queues and Noisy Channels under Latency and Peak-Age Violation "
    "Guarantees”, arXiv:1806.09396"
)
SHORT_CITATION = "Devassy, Durisi, Ferrante, Simeone and Uysal, arXiv:1806.09396"
PAPER_URL = "https://arxiv.org/abs/1806.09396"
