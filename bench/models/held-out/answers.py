"""Works out the held-out models' answers with plain loops, and checks their `# expect:` lines."""

import sys
from collections import Counter
from itertools import combinations_with_replacement, permutations, product
from math import isqrt
from pathlib import Path


def is_square(n: int) -> bool:
    return n >= 0 and isqrt(n) ** 2 == n


def divisors(n: int) -> list[int]:
    return [d for d in range(1, n + 1) if n % d == 0]


def heron() -> int:
    triangles = (t for t in combinations_with_replacement(range(1, 401), 3) if t[2] < t[0] + t[1])
    products = ((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c) for a, b, c in triangles)
    return sum(p % 16 == 0 and is_square(p // 16) for p in products)


def matrix_tiles() -> int:
    volume = 3840 * 2160 * 1440
    return min(
        volume // n + volume // m + 2 * volume // k
        for m, n, k in product(divisors(3840), divisors(2160), divisors(1440))
        if k >= 8 and 4 * (m * k + k * n + m * n) <= 262144
    )


def carton() -> int:
    return min(
        (2 * length + 2 * width + 35) * (height + width)
        for width in range(50, 1201)
        for length in range(width, min(2 * width, 1200) + 1)
        if (height := max(50, -(-37500000 // (length * width)))) <= 1200
    )


def four_squares() -> int:
    pairs: dict[int, list[tuple[int, int]]] = {}
    for a, b in combinations_with_replacement(range(1001), 2):
        pairs.setdefault(a * a + b * b, []).append((a, b))
    return sum(
        b <= c for total in pairs for _, b in pairs[total] for c, _ in pairs.get(999999 - total, [])
    )


def equal_products() -> int:
    return sum(
        (100 * a + 10 * b + c) * (10 * d + e) == (100 * f + 10 * g + h) * (10 * i + j)
        for a, b, c, d, e, f, g, h, i, j in permutations(range(10))
        if 0 < a < f and d and i
    )


def curve_mod_p() -> int:
    roots = Counter(y * y % 4001 for y in range(4001))
    return sum(roots[(x**3 + 2 * x + 3) % 4001] for x in range(4001))


def unimodular() -> int:
    pairs = list(product(range(-300, 301), repeat=2))
    products = Counter(b * c for b, c in pairs)
    return sum(products[a * d - 1] for a, d in pairs if abs(a + d) <= 10)


def pricing() -> int:
    return max(
        (p1 - 31) * q1 + (p2 - 44) * q2 + (p3 - 27) * q3
        for p1, p2, p3 in product(range(10, 301), repeat=3)
        if 0 <= (q1 := 900 - 7 * p1 + 2 * p2 + p3) <= 2000
        and 0 <= (q2 := 700 + 2 * p1 - 6 * p2 + p3) <= 2000
        and 0 <= (q3 := 500 + p1 + p2 - 4 * p3) <= 2000
        and 3 * q1 + 5 * q2 + 4 * q3 <= 3000
    )


def ramanujan_nagell() -> int:
    return sum(is_square(2**n - 7) for n in range(1, 121))


def spread_points() -> int:
    def fits(masts: int, free: list[tuple[int, int]], gap: int) -> bool:
        return masts == 0 or any(
            fits(
                masts - 1,
                [(u, v) for u, v in free[i + 1 :] if (u - x) ** 2 + (v - y) ** 2 >= gap],
                gap,
            )
            for i, (x, y) in enumerate(free)
        )

    grid = list(product(range(31), range(18)))
    return next(gap for gap in range(1189, -1, -1) if fits(5, grid, gap))


def main() -> int:
    wrong = 0
    for path in sorted(Path(__file__).parent.glob("*.dio")):
        answer = globals()[path.stem.replace("-", "_")]()
        agrees = path.read_text().splitlines()[1].endswith(f" {answer}")
        print(path.stem, answer, "ok" if agrees else "differs", flush=True)
        wrong += not agrees
    return wrong


if __name__ == "__main__":
    sys.exit(main())
