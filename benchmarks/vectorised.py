"""Check that the hot loops compile to vector instructions on this x86-64 machine.

Cached code cannot be inspected, so give it an empty cache:

    NUMBA_CACHE_DIR=$(mktemp -d) python -m benchmarks.vectorised
"""

import re
import sys

from extract_engine import extract
from extract_engine.learning import lattice
from extract_engine.matching import alignment, background, frames, model, seeding
from extract_engine.paper import scoring, search, shapes

from .generated import planted

HOT = (
    *(alignment.frame_evidence, alignment._advance, seeding._warped_totals, model._set_terms),
    *(frames.smooth, frames._add_ranks, frames._standardise, background._correlation),
    *(shapes._match, search._diagonal_sums, scoring._prefix_scores, lattice._plausible),
)
PACKED_ARITHMETIC = re.compile(r"\bv(?:add|mul|max|fn?madd\d+)p[sd]\b.*%[yz]mm")


def main() -> None:
    for method in ("auto", "paper"):
        extract(planted(3000, 2).values, length=(70, 135), method=method)
    case = planted(3000, 2)
    extract(case.values, examples=case.truth[:2], reviewed=[(0, case.truth[1][1])])
    counts = []
    for kernel in HOT:
        counts.append(len(PACKED_ARITHMETIC.findall("".join(kernel.inspect_asm().values()))))
        print(f"{counts[-1]:4} wide instructions in {kernel.__name__}")
    sys.exit(0 if all(counts) else 1)


if __name__ == "__main__":
    main()
