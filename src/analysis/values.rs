//! A plan's numbers, which can be packed while nobody looks at them.
//!
//! Most of a vertex is zeros. The packed form has, for each eight numbers, a byte whose bits mark the non-zero ones,
//! and then those in little-endian order. A snapshot holds `COUNT:` and that form deflated, in base 64.

use std::fmt;
use std::io::{Read, Write};
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

/// Fewer numbers than this are stored as a list that people can read.
const LEAST_PACKED: usize = 1000;

/// At least one of the two forms is present.
#[derive(Debug, Clone)]
pub struct Values {
    count: usize,
    plain: OnceLock<Vec<f64>>,
    packed: Option<Arc<[u8]>>,
}

fn pack(values: &[f64]) -> Arc<[u8]> {
    let mut bytes = Vec::new();
    for group in values.chunks(8) {
        bytes.push(group.iter().rev().fold(0, |marks, &value| marks << 1 | u8::from(value != 0.0)));
        bytes.extend(group.iter().filter(|&&value| value != 0.0).flat_map(|value| value.to_le_bytes()));
    }
    bytes.into()
}

/// Gives `take` each number. `None` if the bytes are not those of `count` numbers.
fn unpack(mut bytes: &[u8], count: usize, mut take: impl FnMut(f64)) -> Option<()> {
    let mut marks = 0;
    for place in 0..count {
        marks = if place % 8 == 0 { *bytes.split_off_first()? } else { marks >> 1 };
        take(if marks & 1 == 0 { 0.0 } else { f64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?) });
    }
    bytes.is_empty().then_some(())
}

impl Values {
    /// Does not unpack.
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_unpacked(&self) -> bool {
        self.plain.get().is_some()
    }

    /// The same numbers in the packed form alone.
    pub fn packed(&self) -> Self {
        Self { count: self.count, plain: OnceLock::new(), packed: Some(self.packed_bytes()) }
    }

    fn packed_bytes(&self) -> Arc<[u8]> {
        self.packed.clone().unwrap_or_else(|| pack(self))
    }

    /// The memory that the packed form takes.
    pub fn packed_size(&self) -> usize {
        self.packed.as_ref().map_or(0, |bytes| bytes.len())
    }

    fn from_text(text: &str) -> Option<Self> {
        let (count, text) = text.split_once(':')?;
        let count: u32 = count.parse().ok()?;
        let mut bytes = Vec::new();
        let deflated = BASE64_STANDARD.decode(text).ok()?;
        DeflateDecoder::new(&deflated[..]).take(9 * u64::from(count) + 1).read_to_end(&mut bytes).ok()?;
        let mut is_finite = true;
        unpack(&bytes, count as usize, |value| is_finite &= value.is_finite())?;
        is_finite.then(|| Self { count: count as usize, plain: OnceLock::new(), packed: Some(bytes.into()) })
    }
}

impl Deref for Values {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.plain.get_or_init(|| {
            let mut values = Vec::with_capacity(self.count);
            unpack(&self.packed_bytes(), self.count, |value| values.push(value)).expect("packed numbers were checked");
            values
        })
    }
}

impl DerefMut for Values {
    fn deref_mut(&mut self) -> &mut [f64] {
        *self = self.to_vec().into();
        self.plain.get_mut().map_or(&mut [], Vec::as_mut_slice)
    }
}

impl Default for Values {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self { count: values.len(), plain: values.into(), packed: None }
    }
}

impl FromIterator<f64> for Values {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.count < LEAST_PACKED {
            return serializer.collect_seq(self.iter());
        }
        let mut encoder = DeflateEncoder::new(Vec::new(), flate2::Compression::new(2));
        let written = encoder.write_all(&self.packed_bytes());
        let bytes = written.and_then(|()| encoder.finish()).map_err(ser::Error::custom)?;
        serializer.serialize_str(&format!("{}:{}", self.count, BASE64_STANDARD.encode(bytes)))
    }
}

struct EitherForm;

impl<'de> Visitor<'de> for EitherForm {
    type Value = Values;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of numbers, plain or packed")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Values, E> {
        Values::from_text(text).ok_or_else(|| E::custom("the packed numbers are damaged"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Values, A::Error> {
        std::iter::from_fn(|| list.next_element::<f64>().transpose()).collect()
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_and_storing_change_no_digit() {
        for count in [0, 7, 8, 1003] {
            let values: Values = (0..count).map(|k| f64::from(k % 3 / 2) / f64::from(k + 7)).collect();
            assert_eq!(values.packed(), values);
            assert_eq!(ron::from_str::<Values>(&ron::to_string(&values.packed()).unwrap()).unwrap(), values);
        }
        assert!(ron::from_str::<Values>("\"2000:AwA=\"").is_err());
    }
}
