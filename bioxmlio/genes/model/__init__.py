"""The gene model. Each question about a gene has one function here that answers it."""
