"""A black box for `polyenum interpolate --exec "python3 box.py" --vars 3`.

Each request is a line `M x1 ... xn`. The reply is the value modulo M, or the exact value where M is 0.
"""

import sys

# Python otherwise refuses numbers of over 4,300 digits. Older versions have no such limit.
if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)


def polynomial(x: int, y: int, z: int) -> int:
    return (x + 2 * y) * (y - z) + 7


for request in sys.stdin:
    modulus, *point = map(int, request.split())
    value = polynomial(*point)
    print(value % modulus if modulus else value, flush=True)
