/// Why a matrix was refused. Rows and columns count from 0, in the fields and in the message.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum Error {
    /// A row is longer or shorter than the first.
    Ragged { row: usize, expected: usize, found: usize },
    /// The operation needs a square matrix.
    NotSquare { rows: usize, columns: usize },
    /// The operation needs a skew-symmetric matrix with a zero diagonal.
    NotSkew { row: usize, column: usize },
    /// An entry lies outside the matrix.
    OutOfBounds { row: usize, column: usize, order: usize },
    /// The operands do not fit each other.
    Mismatch { expected: usize, found: usize },
    /// The matrix has no inverse.
    Singular,
    /// The linear system has no solution.
    Inconsistent,
}

impl Error {
    /// The message with rows and columns counted from 1, for a matrix that a person has typed.
    ///
    /// ```
    /// let error = poly_linalg::Matrix::from_rows(vec![vec![1, 2], vec![3, 4, 5]]).unwrap_err();
    /// assert_eq!(error.to_string(), "row 1 has 3 entries, but row 0 has 2");
    /// assert_eq!(error.counted_from_one(), "row 2 has 3 entries, but row 1 has 2");
    /// ```
    pub fn counted_from_one(&self) -> String {
        match self {
            Self::NotSquare { rows, columns } => {
                format!("the matrix is not square: its last entry is at row {rows}, column {columns}")
            }
            _ => self.message(1),
        }
    }

    /// The message in which the first row and the first column have the number `first`.
    fn message(&self, first: usize) -> String {
        let number = |index: usize| index.saturating_add(first);
        let entry = |row: usize, column: usize| format!("entry ({}, {})", number(row), number(column));
        match *self {
            Self::Ragged { row, expected, found } => {
                format!("row {} has {found} entries, but row {first} has {expected}", number(row))
            }
            Self::NotSquare { rows, columns } => {
                format!("the matrix is not square: it is {rows} × {columns}")
            }
            Self::NotSkew { row, column } => {
                let wanted =
                    if row == column { "zero".into() } else { format!("minus {}", entry(column, row)) };
                format!("the matrix is not skew-symmetric: {} is not {wanted}", entry(row, column))
            }
            Self::OutOfBounds { row, column, order } => {
                format!("{} is outside a matrix of order {order}", entry(row, column))
            }
            Self::Mismatch { expected, found } => {
                format!("the right-hand operand has {found} rows where {expected} are needed")
            }
            Self::Singular => "the matrix is singular".into(),
            Self::Inconsistent => "the system has no solution".into(),
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message(0))
    }
}
