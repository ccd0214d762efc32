"""Counts the floating-point operations of a .NET command. Usage: operations.py COMMAND...

Valgrind counts how often each instruction runs, and the runtime's record of what it compiled says which are arithmetic.
An addition, multiplication, division or root counts once in each lane, and a fused multiply-add twice.
"""

import os
import re
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import capstone

ARITHMETIC = re.compile(r"v?(add|sub|mul|div|sqrt|fn?m(?:add|sub)\d{3})([ps])([sd])")
CODE_LOAD = 0


def operations(mnemonic, operands):
    found = ARITHMETIC.fullmatch(mnemonic)
    if not found:
        return 0
    kind, packing, precision = found.groups()
    lanes = 1 if packing == "s" else (32 if operands.startswith("ymm") else 16) // (8 if precision == "d" else 4)
    return lanes * (2 if kind.startswith("f") else 1)


def executions(path):
    """By address. The line after a call holds the cost of all that was called."""
    counts, is_call = Counter(), False
    for line in path.open(errors="replace"):
        if line.startswith("0x") and not is_call:
            address, count = line.split()[:2]
            counts[int(address, 16)] += int(count)
        is_call = line.startswith("calls=")
    return counts


def compiled_methods(dump):
    """Each one's address and code, from perf's jitdump format."""
    (at,) = struct.unpack_from("<I", dump, 8)
    while at + 16 <= len(dump):
        kind, length = struct.unpack_from("<II", dump, at)
        if kind == CODE_LOAD:
            address, size = struct.unpack_from("<QQ", dump, at + 32)
            yield address, dump[at + length - size : at + length]
        at += length


with tempfile.TemporaryDirectory() as folder:
    runtime = {
        "DOTNET_PerfMapEnabled": "2",
        "DOTNET_PerfMapJitDumpPath": folder,
        "DOTNET_PerfMapStubGranularity": "4",  # A record of a block of stubs ends the dump.
        "DOTNET_EnableWriteXorExecute": "0",
        "DOTNET_GCHeapHardLimit": "40000000",
    }
    options = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--smc-check=all-non-file"]
    valgrind = ["valgrind", "--tool=callgrind", *options, f"--callgrind-out-file={folder}/counts"]
    subprocess.run([*valgrind, *sys.argv[1:]], env={**os.environ, **runtime}, check=True, stdout=subprocess.DEVNULL)
    counts = executions(Path(folder, "counts"))
    decoder = capstone.Cs(capstone.CS_ARCH_X86, capstone.CS_MODE_64)
    total = sum(
        counts[at] * operations(mnemonic, operands)
        for address, code in compiled_methods(next(Path(folder).glob("jit-*.dump")).read_bytes())
        for at, _, mnemonic, operands in decoder.disasm_lite(code, address)
    )
    print(total)
