"""Times FLINT's determinant.

Standard input has the modulus, or 0 for the integers, and then the rows. Prints seconds and the value.
"""

import sys

import flint
from timing import least_time


def main() -> None:
    sys.set_int_max_str_digits(0)
    modulus = int(input())
    rows = [[int(entry) for entry in line.split()] for line in sys.stdin]
    matrix = flint.nmod_mat(rows, modulus) if modulus else flint.fmpz_mat(rows)
    seconds, value = least_time(matrix.det)
    print(seconds, value)


main()
