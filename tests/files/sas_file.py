"""Builds a small .sas7bdat byte by byte, since the lowest pyreadstat that we allow writes none."""

import struct

SIZE = 1024  # of the header and of each page
MAGIC = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")


def block(size, parts):
    content = bytearray(size)
    for offset, part in parts.items():
        content[offset : offset + len(part)] = part
    return bytes(content)


def sas7bdat(rows, deleted, character_set):
    """Up to eight rows of a number X and eight bytes of text S; `deleted` holds their places."""
    count = struct.pack("<3I", 16, len(rows), len(deleted))
    subheaders = [
        block(480, {0: b"\xf7" * 4, 20: count, 60: struct.pack("<I", len(rows))}),
        block(12, {0: b"\xf6" * 4, 4: b"\2"}),
        struct.pack("<iH26x8s8x", -3, 36, b"X   S   "),
        struct.pack("<iH6x4H4H8x", -1, 24, 0, 28, 1, 0, 0, 32, 1, 0),
        struct.pack("<iH6xIIHBxIIHBx8x", -4, 32, 0, 8, 0, 1, 8, 8, 0, 2),
    ]
    dictionary, end = {16: struct.pack("<3H", 0, len(subheaders), len(subheaders))}, SIZE
    for number, subheader in enumerate(subheaders):
        end -= len(subheader)
        dictionary[24 + 12 * number] = struct.pack("<2I", end, len(subheader))
        dictionary[end] = subheader
    cases = b"".join(struct.pack("<d", number) + text.ljust(8) for number, text in rows)
    marks = bytes([sum(0x80 >> place for place in deleted)])
    header = {
        0: MAGIC,
        37: b"\1\0001",
        70: bytes([character_set]),
        84: b"SAS FILE",
        196: struct.pack("<3I", SIZE, SIZE, 2),
        216: b"9.0401M1",
    }
    data = {16: struct.pack("<2H", 0x180, len(rows)), 24: cases + marks}
    return b"".join(block(SIZE, parts) for parts in (header, dictionary, data))
