//! An array that is emptied without giving its pages back, and knows how much memory that keeps.

use std::ops::{Deref, DerefMut};

#[derive(Debug, Clone)]
pub(crate) struct Arena<T> {
    items: Vec<T>,
    /// The bytes that stayed resident when it was last cleared.
    retained: usize,
}

/// What the owner of some arenas needs to account for them and to clear them.
pub(crate) trait Footprint {
    fn used_bytes(&self) -> usize;
    fn resident_bytes(&self) -> usize;
    /// Empties it, and keeps this fraction of the pages in use. Freeing them all would be a long pause.
    fn clear(&mut self, kept: f64);
}

impl<T> Footprint for Arena<T> {
    #[inline]
    fn used_bytes(&self) -> usize {
        size_of_val(&self.items[..])
    }

    #[inline]
    fn resident_bytes(&self) -> usize {
        self.used_bytes().max(self.retained)
    }

    fn clear(&mut self, kept: f64) {
        let capacity = (self.items.len() as f64 * kept) as usize;
        self.items.clear();
        self.items.shrink_to(capacity);
        self.retained = capacity * size_of::<T>();
    }
}

/// Implements [`Footprint`] for a struct as the sum of these fields.
macro_rules! footprint_of_fields {
    ($name:ident<E>: $($field:ident),*) => {
        impl<E> $crate::engine::diagram::arena::Footprint for $name<E> {
            #[inline]
            fn used_bytes(&self) -> usize {
                0 $(+ self.$field.used_bytes())*
            }
            #[inline]
            fn resident_bytes(&self) -> usize {
                0 $(+ self.$field.resident_bytes())*
            }
            fn clear(&mut self, kept: f64) {
                $($crate::engine::diagram::arena::Footprint::clear(&mut self.$field, kept);)*
            }
        }
    };
}
pub(crate) use footprint_of_fields;

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Arena<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, retained: 0 }
    }
}

impl<T> Deref for Arena<T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for Arena<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}
