"""Plan files: a schedule written out, and its sequence read back."""
