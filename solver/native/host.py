"""The processor that units are compiled for."""

import functools
import os
import sys

CPUINFO_FACTS = (b"vendor_id", b"cpu family", b"model\t", b"flags")


def is_x86_64_linux() -> bool:
    return sys.platform == "linux" and os.uname().machine == "x86_64" and sys.maxsize > 2**32


@functools.cache
def processor() -> str:
    """Differs between any two that could need different code. LLVM is asked only if need be."""
    if is_x86_64_linux() and (facts := _first_processor_listed()):
        return facts
    import llvmlite.binding as llvm

    return f"{llvm.get_process_triple()} {llvm.get_host_cpu_name()} {cpu_features()}"


def _first_processor_listed() -> str:
    facts = []
    try:
        with open("/proc/cpuinfo", "rb") as file:
            for line in file:
                facts += [line.decode()] if line.startswith(CPUINFO_FACTS) else []
                if len(facts) == len(CPUINFO_FACTS):
                    return "".join(facts)
    except OSError:
        pass
    return ""


def cpu_features() -> str:
    import llvmlite.binding as llvm

    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list them on every platform
        return ""
