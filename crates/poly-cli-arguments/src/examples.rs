//! The two examples that end the help of each command. A test runs them.

pub const ALL: &str = r"Examples:
  printf 'a b\nb c\nc a\n' | polyenum list trees -
  echo 'det([[a, b], [b, c]])^2' | polyenum interpolate -";

pub const LIST: &str = r"Examples:
  printf 'a b c\nc d e\nb c d\na d e\n' | polyenum list hypertrees -
  printf 'a b 4\nb c 1\nc a 2\n' | polyenum list trees - --order weight --limit 2";

pub const COUNT: &str = r"Examples:
  printf 'a b\nb c\nc d\nd a\n' | polyenum count matchings - --marginals
  printf 'a b 0.9\nb c 0.9\nc a 0.5\n' | polyenum count connected - --reliability --float";

pub const SAMPLE: &str = r"Examples:
  printf 'a b\nb c\nc a\n' | polyenum sample trees - -n 5 --seed 1
  printf 'a b 1\nb c 2\nc a 3\n' | polyenum sample trees - --weighted";

pub const DRAW: &str = r"Examples:
  printf 'a b\nb c\nc a\n' | polyenum draw trees - -o trees.svg
  printf 'a b c d\nd e\na e\n' | polyenum draw hypertrees - --mixed -o hypertrees.svg";

pub const POLYNOMIAL: &str = r"Examples:
  printf 'a b p\nb c q\nc a r\n' | polyenum polynomial trees -
  printf 'E S k1\nS E k2\n' | polyenum polynomial arborescences - --any-root --output latex";

pub const INTERPOLATE: &str = r"Examples:
  echo 'det([[a, b], [b, c]])^2' | polyenum interpolate -
  echo '1/x + 1/(x + y)' | polyenum interpolate - --output latex";

pub const FACTOR: &str = r"Examples:
  echo 'det([[a, b], [b, a]])' | polyenum factor -
  echo '(x^6 - y^6)/(x + y)' | polyenum factor - --output count";

pub const DET: &str = r"Examples:
  printf '1 2\n3 1/4\n' | polyenum det -
  printf '1 2\n3 4\n' | polyenum det - --modulus 101";

pub const PFAFFIAN: &str = r"Examples:
  printf '0 3\n-3 0\n' | polyenum pfaffian -
  printf '0 1/3\n-1/3 0\n' | polyenum pfaffian - --digits 5";

pub const COMPLETIONS: &str = r"Examples:
  polyenum completions bash > polyenum.bash
  polyenum completions zsh > _polyenum";

pub const MAN: &str = r"Examples:
  polyenum man > polyenum.1
  polyenum man | gzip > polyenum.1.gz";
