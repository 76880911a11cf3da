/// Why a matrix was refused. Fields count from 0; messages count from 1, as people do.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum Error {
    /// A row is longer or shorter than the first.
    #[error("row {} has {found} entries, but row 1 has {expected}", row + 1)]
    Ragged { row: usize, expected: usize, found: usize },
    /// The operation needs a square matrix.
    #[error("the matrix is not square: its last entry is at row {rows}, column {columns}")]
    NotSquare { rows: usize, columns: usize },
    /// The operation needs a skew-symmetric matrix with a zero diagonal.
    #[error("the matrix is not skew-symmetric: entry ({}, {}) {}", row + 1, column + 1, skew_rule(*row, *column))]
    NotSkew { row: usize, column: usize },
    /// An entry lies outside the matrix.
    #[error("entry ({}, {}) is outside a matrix of order {order}", row + 1, column + 1)]
    OutOfBounds { row: usize, column: usize, order: usize },
    /// The operands do not fit each other.
    #[error("the right-hand operand has {found} rows where {expected} are needed")]
    Mismatch { expected: usize, found: usize },
    /// The matrix has no inverse.
    #[error("the matrix is singular")]
    Singular,
    /// The linear system has no solution.
    #[error("the system has no solution")]
    Inconsistent,
}

fn skew_rule(row: usize, column: usize) -> String {
    if row == column {
        "is not zero".into()
    } else {
        format!("is not minus entry ({}, {})", column + 1, row + 1)
    }
}
