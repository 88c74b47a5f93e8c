"""Text as an Excel 97-2003 workbook stores it."""

from collections.abc import Iterator
from struct import unpack_from


def characters(data: bytes, length: int) -> str:
    """Text after a byte that says whether a character takes one byte or two."""
    if data[0] & 1:
        return data[1 : 1 + 2 * length].decode("utf-16-le", errors="replace")
    return data[1 : 1 + length].decode("latin-1")


def shared_strings(blocks: Iterator[bytes]) -> Iterator[str]:
    """A string may go on in the next record, which then says anew how wide its characters are."""
    block, at = next(blocks, b""), 8
    while True:
        while at >= len(block):
            at -= len(block)
            if not (block := next(blocks, b"")):
                return
        length, flags = unpack_from("<HB", block, at)
        at, trailing, text = at + 3, 0, ""
        for flag, size, factor in ((8, 2, 4), (4, 4, 1)):  # Fonts and phonetic hints follow.
            if flags & flag:
                trailing += factor * int.from_bytes(block[at : at + size], "little")
                at += size
        while True:
            width = 1 + (flags & 1)
            part = block[at : at + width * length]
            text += characters(bytes([flags]) + part, length)
            at, length = at + len(part), length - len(part) // width
            if not length or not (block := next(blocks, b"")):
                break
            flags, at = block[0], 1
        at += trailing
        yield text
