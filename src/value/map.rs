//! [`Map`], with its entries, its iterators, and what can be looked up in it.
//!
//! Needs the feature `alloc`.

use alloc::vec::{self, Vec};
use core::{fmt, mem, slice};

use super::Value;
pub use super::index::Key;

/// A map whose keys are any values. It is always in CDE's order, and never has a key twice.
///
/// Needs the feature `alloc`.
///
/// It is a sorted vector: a look-up takes log n steps and allocates nothing, while inserting or
/// removing moves the later entries. To add many at once, `collect` or `extend`, which take n log n.
///
/// ```
/// use serde_cbor_core::{Map, Value};
///
/// let mut map = Map::new();
/// map.insert("name", "Ada");
/// map.insert(-1, true);
/// assert_eq!(map.get("name").and_then(Value::as_str), Some("Ada"));
/// assert_eq!(map.keys().next(), Some(&Value::from(-1)));
/// assert_eq!(map.remove(-1), Some(Value::Bool(true)));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Map(Vec<(Value, Value)>);

impl Map {
    /// An empty map.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Removes all entries.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Whether there is an entry with this key.
    pub fn contains_key(&self, key: impl Key) -> bool {
        self.find(&key).is_ok()
    }

    /// The value for a key.
    pub fn get(&self, key: impl Key) -> Option<&Value> {
        self.find(&key).ok().map(|index| &self.0[index].1)
    }

    /// The value for a key, to change it.
    pub fn get_mut(&mut self, key: impl Key) -> Option<&mut Value> {
        self.find(&key).ok().map(|index| &mut self.0[index].1)
    }

    /// Sets the value for a key, and returns the one that it had.
    pub fn insert(&mut self, key: impl Into<Value>, value: impl Into<Value>) -> Option<Value> {
        match self.entry(key) {
            Entry::Occupied(mut entry) => Some(entry.insert(value)),
            Entry::Vacant(entry) => {
                entry.insert(value);
                None
            }
        }
    }

    /// Removes the entry for a key, and returns its value.
    pub fn remove(&mut self, key: impl Key) -> Option<Value> {
        self.find(&key).ok().map(|index| self.0.remove(index).1)
    }

    /// Keeps only the entries for which `keep` is true.
    pub fn retain(&mut self, mut keep: impl FnMut(&Value, &mut Value) -> bool) {
        self.0.retain_mut(|(key, value)| keep(key, value));
    }

    /// The place for a key, whether or not it has a value.
    pub fn entry(&mut self, key: impl Into<Value>) -> Entry<'_> {
        let key: Value = key.into();
        match self.find(&key) {
            Ok(index) => Entry::Occupied(OccupiedEntry { map: self, index }),
            Err(index) => Entry::Vacant(VacantEntry { map: self, index, key }),
        }
    }

    /// The entries, in order.
    pub fn iter(&self) -> Iter<'_> {
        Iter(self.0.iter())
    }

    /// The entries, in order, to change their values.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut(self.0.iter_mut())
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// The values, in the order of their keys, to change them.
    pub fn values_mut(
        &mut self,
    ) -> impl DoubleEndedIterator<Item = &mut Value> + ExactSizeIterator {
        self.iter_mut().map(|(_, value)| value)
    }

    fn find(&self, key: &impl Key) -> Result<usize, usize> {
        self.0.binary_search_by(|(present, _)| key.compare(present).reverse())
    }

    pub(super) fn entries(&self) -> &[(Value, Value)] {
        &self.0
    }

    /// A map of entries in any order, or the key that is repeated among them.
    #[inline]
    pub(crate) fn from_distinct(mut entries: Vec<(Value, Value)>) -> Result<Self, Value> {
        if !entries.is_sorted_by(|a, b| a.0 < b.0) {
            entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            if let Some(index) = entries.windows(2).position(|pair| pair[0].0 == pair[1].0) {
                return Err(entries.swap_remove(index).0);
            }
        }
        Ok(Self(entries))
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// By their encodings, as values are.
impl Ord for Map {
    fn cmp(&self, other: &Self) -> core::cmp::Ordering {
        self.len().cmp(&other.len()).then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Map {
    fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// Of several values for one key, the last stays.
impl<K: Into<Value>, V: Into<Value>> Extend<(K, V)> for Map {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        // Collected first, so that an iterator which panics leaves the map in order.
        let mut entries: Vec<_> =
            entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        self.0.append(&mut entries);
        self.0.sort_by(|a, b| a.0.cmp(&b.0));
        self.0.dedup_by(|later, kept| {
            let is_repeated = later.0 == kept.0;
            if is_repeated {
                mem::swap(&mut later.1, &mut kept.1);
            }
            is_repeated
        });
    }
}

/// Of several values for one key, the last stays.
impl<K: Into<Value>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Into<Value>, V: Into<Value>, const N: usize> From<[(K, V); N]> for Map {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

/// The place for one key in a [`Map`]. See [`Map::entry`].
#[derive(Debug)]
pub enum Entry<'a> {
    /// The map has no such key.
    Vacant(VacantEntry<'a>),
    /// The map has the key.
    Occupied(OccupiedEntry<'a>),
}

impl<'a> Entry<'a> {
    /// The key.
    pub fn key(&self) -> &Value {
        match self {
            Self::Vacant(entry) => entry.key(),
            Self::Occupied(entry) => entry.key(),
        }
    }

    /// The value, after inserting `default` if there was none.
    pub fn or_insert(self, default: impl Into<Value>) -> &'a mut Value {
        self.or_insert_with(|| default)
    }

    /// The value, after inserting what `default` makes if there was none.
    pub fn or_insert_with<V: Into<Value>>(self, default: impl FnOnce() -> V) -> &'a mut Value {
        match self {
            Self::Vacant(entry) => entry.insert(default()),
            Self::Occupied(entry) => entry.into_mut(),
        }
    }

    /// Changes the value if there is one.
    pub fn and_modify(mut self, change: impl FnOnce(&mut Value)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }
}

/// The place for a key that a [`Map`] does not have.
#[derive(Debug)]
pub struct VacantEntry<'a> {
    map: &'a mut Map,
    index: usize,
    key: Value,
}

impl<'a> VacantEntry<'a> {
    /// The key.
    pub fn key(&self) -> &Value {
        &self.key
    }

    /// Adds the entry, and returns its value.
    pub fn insert(self, value: impl Into<Value>) -> &'a mut Value {
        self.map.0.insert(self.index, (self.key, value.into()));
        &mut self.map.0[self.index].1
    }
}

/// An entry that a [`Map`] has.
#[derive(Debug)]
pub struct OccupiedEntry<'a> {
    map: &'a mut Map,
    index: usize,
}

impl<'a> OccupiedEntry<'a> {
    /// The key.
    pub fn key(&self) -> &Value {
        &self.map.0[self.index].0
    }

    /// The value.
    pub fn get(&self) -> &Value {
        &self.map.0[self.index].1
    }

    /// The value, to change it.
    pub fn get_mut(&mut self) -> &mut Value {
        &mut self.map.0[self.index].1
    }

    /// The value, for as long as the map is borrowed.
    pub fn into_mut(self) -> &'a mut Value {
        &mut self.map.0[self.index].1
    }

    /// Replaces the value, and returns the old one.
    pub fn insert(&mut self, value: impl Into<Value>) -> Value {
        mem::replace(self.get_mut(), value.into())
    }

    /// Removes the entry, and returns its value.
    pub fn remove(self) -> Value {
        self.map.0.remove(self.index).1
    }
}

/// The entries of a [`Map`], borrowed.
#[derive(Clone, Debug)]
pub struct Iter<'a>(slice::Iter<'a, (Value, Value)>);

/// The entries of a [`Map`], with values that can be changed.
#[derive(Debug)]
pub struct IterMut<'a>(slice::IterMut<'a, (Value, Value)>);

/// The entries of a [`Map`], owned.
#[derive(Clone, Debug)]
pub struct IntoIter(vec::IntoIter<(Value, Value)>);

macro_rules! iterators {
    ($($map:ty => $name:ident $(<$a:lifetime>)?: $item:ty, $entries:ident;)*) => {$(
        impl$(<$a>)? Iterator for $name$(<$a>)? {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.next().map(|(key, value)| (key as _, value))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl$(<$a>)? DoubleEndedIterator for $name$(<$a>)? {
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back().map(|(key, value)| (key as _, value))
            }
        }

        impl$(<$a>)? ExactSizeIterator for $name$(<$a>)? {}

        impl$(<$a>)? core::iter::FusedIterator for $name$(<$a>)? {}

        impl$(<$a>)? IntoIterator for $map {
            type Item = $item;
            type IntoIter = $name$(<$a>)?;

            fn into_iter(self) -> Self::IntoIter {
                $name(self.0.$entries())
            }
        }
    )*};
}

iterators! {
    &'a Map => Iter<'a>: (&'a Value, &'a Value), iter;
    &'a mut Map => IterMut<'a>: (&'a Value, &'a mut Value), iter_mut;
    Map => IntoIter: (Value, Value), into_iter;
}
