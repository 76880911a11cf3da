//! The text of a packed monomial, from a table for each group of its exponents.

use poly_enum::BitField;

/// An entry is copied as one block of this length. Its last byte says how much of it is text.
const ENTRY: usize = 32;
const BITS_OF_GROUP: u32 = 10;

/// Neighbouring fields of one word.
struct Group {
    word: usize,
    shift: u32,
    /// One for each value of its bits.
    entries: Vec<[u8; ENTRY]>,
}

pub struct Tables(Vec<Group>);

impl Tables {
    /// `power` writes a variable with an exponent. There is no result if an exponent or a name is too long for a table,
    /// or the variables are so many that most groups would be empty.
    pub fn new(fields: &[BitField], power: impl Fn(&mut Vec<u8>, usize, i64)) -> Option<Self> {
        const MOST_GROUPS: usize = 64;
        let mut groups: Vec<Group> = Vec::new();
        for (variable, field) in fields.iter().enumerate() {
            if field.bits > BITS_OF_GROUP || groups.len() > MOST_GROUPS {
                return None;
            }
            let text = |exponent| {
                let mut text = Vec::new();
                power(&mut text, variable, field.lowest + exponent);
                text
            };
            let texts: Vec<Vec<u8>> = (0..1 << field.bits).map(text).collect();
            match groups
                .last()
                .filter(|last| last.is_just_above(field))
                .and_then(|last| last.with(field, &texts))
            {
                Some(larger) => *groups.last_mut()? = larger,
                None => groups.push(
                    Group { word: field.word, shift: 0, entries: vec![[0; ENTRY]] }.with(field, &texts)?,
                ),
            }
        }
        Some(Self(groups))
    }

    /// The same without its first byte, which is the `*` or comma before a variable.
    #[inline]
    pub fn push_bare(&self, buffer: &mut Vec<u8>, key: &[u64], if_constant: &[u8]) {
        // That byte lands on the last one so far, which is then put back.
        let last = buffer.pop();
        let start = buffer.len();
        self.push(buffer, key);
        match last {
            _ if buffer.len() == start => buffer.extend(last.iter().chain(if_constant)),
            Some(last) => buffer[start] = last,
            None => _ = buffer.remove(start),
        }
    }

    #[inline]
    pub fn push(&self, buffer: &mut Vec<u8>, key: &[u64]) {
        for Group { word, shift, entries } in &self.0 {
            let entry = &entries[(key[*word] >> shift) as usize & (entries.len() - 1)];
            let end = buffer.len() + usize::from(entry[ENTRY - 1]);
            buffer.extend_from_slice(entry);
            buffer.truncate(end);
        }
    }
}

impl Group {
    fn is_just_above(&self, field: &BitField) -> bool {
        self.word == field.word && self.shift == field.shift + field.bits
    }

    /// The same with one more field, which has these `texts`, unless that is too large.
    fn with(&self, field: &BitField, texts: &[Vec<u8>]) -> Option<Self> {
        let joined = |entry: &[u8; ENTRY], text: &[u8]| {
            let (mut joined, start) = (*entry, usize::from(entry[ENTRY - 1]));
            joined[..ENTRY - 1].get_mut(start..start + text.len())?.copy_from_slice(text);
            joined[ENTRY - 1] += text.len() as u8;
            Some(joined)
        };
        if self.entries.len() * texts.len() > 1 << BITS_OF_GROUP {
            return None;
        }
        let entries = self.entries.iter().flat_map(|entry| texts.iter().map(move |text| joined(entry, text)));
        Some(Self { word: field.word, shift: field.shift, entries: entries.collect::<Option<_>>()? })
    }
}
