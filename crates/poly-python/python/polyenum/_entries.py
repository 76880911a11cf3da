"""The entries of nested lists, and of the matrices of NumPy, SciPy, pandas and SymPy."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ._doubts import doubt
from ._values import libraries_of


def is_sparse(matrix: Any) -> bool:
    """Whether it is one of SciPy's."""
    return hasattr(matrix, "tocoo")


def is_frame(matrix: Any) -> bool:
    """Whether it is a data frame of pandas."""
    return "pandas" in libraries_of(matrix) and hasattr(type(matrix), "columns")


def numeric_array(matrix: Any) -> Any | None:
    """The matrix as a plain or masked array of NumPy, if it is one or a data frame, and holds numbers of one type."""
    if not {"numpy", "pandas"} & libraries_of(matrix):
        return None
    import numpy

    if is_frame(matrix):
        types = set(matrix.dtypes)
        if len(types) != 1 or not isinstance(types.pop(), numpy.dtype):
            return None
        # In a data frame, NaN stands for a missing entry.
        matrix = numpy.ma.array(matrix.to_numpy(), mask=matrix.isna().to_numpy())
    return matrix if isinstance(matrix, numpy.ndarray) and matrix.dtype.kind in "biufc" else None


def stored_entries(matrix: Any) -> dict[tuple[int, int], Any]:
    """The entries of a sparse matrix, row by row, with the zeros that it stores."""
    # Adding up repeated entries changes SciPy's matrix.
    copy = matrix.tocoo(copy=True)
    copy.sum_duplicates()
    return dict(sorted(zip(zip(copy.row.tolist(), copy.col.tolist()), values_of(copy.data))))


def values_of(vector: Any) -> list[Any]:
    """The items of a one-dimensional array or of a column of pandas, with `None` for a masked or missing one.

    Floats keep their type, since as Python's they would print with other digits.
    """
    is_float = getattr(vector.dtype, "kind", None) == "f"
    if "pandas" in libraries_of(vector):
        values = list(vector.array) if is_float else vector.tolist()
        return [None if is_missing else value for value, is_missing in zip(values, vector.isna())]
    if not is_float:
        return list(vector.tolist())
    return [None if plain is None else value for value, plain in zip(vector, vector.tolist())]


def columns_of(frame: Any) -> list[list[Any]]:
    """Each column keeps its own type. As one array, a frame would round its integers to floats."""
    return [values_of(column) for _, column in frame.items()]


def rows_of(matrix: Any) -> list[list[Any]]:
    """The rows of a dense matrix, which are all as long. A masked or missing entry is `None`."""
    libraries = libraries_of(matrix)
    if is_frame(matrix):
        return [list(row) for row in zip(*columns_of(matrix))]
    if "sympy" in libraries:
        matrix = _explicit(matrix)
    elif hasattr(matrix, "to_numpy"):
        return rows_of(matrix.to_numpy())
    elif "numpy" in libraries:
        import numpy

        # A row of a `numpy.matrix` would be a matrix again.
        plain = numpy.ma.array(numpy.asarray(matrix), mask=numpy.ma.getmask(matrix))
        return [values_of(row) for row in (plain if numpy.ma.is_masked(plain) else plain.data)]
    return _checked(matrix.tolist() if hasattr(matrix, "tolist") else matrix)


def _explicit(matrix: Any) -> Any:
    """A matrix of SymPy that has its entries as expressions, and not as blocks, a formula or members of a domain."""
    if hasattr(matrix, "to_Matrix"):
        doubt_modulus(matrix)
        return matrix.to_Matrix()
    return matrix.as_explicit() if hasattr(matrix, "as_explicit") else matrix


def doubt_modulus(value: Any) -> None:
    """Warns if a matrix or a polynomial of SymPy has its numbers in a finite field."""
    domain = getattr(value, "domain", None) or getattr(getattr(value, "ring", None), "domain", None)
    while domain is not None and domain.is_Composite:
        domain = domain.domain
    if domain is not None and domain.is_FiniteField:
        doubt(f"the members of {domain} are read as integers, and the result is not reduced")


def _checked(matrix: Any) -> list[list[Any]]:
    not_in_order = (str, bytes, Mapping, set, frozenset)
    if isinstance(matrix, not_in_order) or not isinstance(matrix, Iterable):
        raise TypeError(f"a {type(matrix).__name__} is no matrix")
    rows: list[list[Any]] = []
    for index, row in enumerate(matrix):
        if isinstance(row, not_in_order) or not isinstance(row, Collection):
            raise TypeError(f"row {index} of the matrix is {row!r}, not a list of entries")
        if rows and len(row) != len(rows[0]):
            raise ValueError(
                f"row {index} of the matrix has {len(row)} entries, and row 0 has {len(rows[0])}"
            )
        rows.append(list(row))
    return rows
