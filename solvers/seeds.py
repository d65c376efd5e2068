"""Seeds derived from names, so that no result depends on what else runs, or when."""

from hashlib import sha256


def derive_seed(seed: int, *names: object) -> int:
    """A 63-bit seed for the thing that `names` identify, under the top `seed`."""
    text = "\0".join(map(str, (seed, *names)))
    return int.from_bytes(sha256(text.encode(errors="backslashreplace")).digest()[:8]) >> 1
