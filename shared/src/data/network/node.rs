use base64::prelude::*;
use serde::{Deserialize, Serialize};

use crate::data::bits::BitTensor;

/// A tensor with a label for each axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Wire", try_from = "Wire")]
pub struct Node {
    pub indices: Vec<String>,
    pub bits: BitTensor,
}

impl Node {
    pub fn axis(&self, label: &str) -> Option<usize> {
        self.indices.iter().position(|index| index == label)
    }

    pub fn size(&self, label: &str) -> Option<usize> {
        self.axis(label).map(|axis| self.bits.shape()[axis])
    }

    /// The same node with its axes in the order of `indices`, which must name each once.
    pub fn arranged(self, indices: &[String]) -> Self {
        if self.indices == indices {
            return self;
        }
        let axes: Vec<usize> = indices.iter().filter_map(|label| self.axis(label)).collect();
        Self { indices: indices.to_vec(), bits: self.bits.permuted(&axes) }
    }

    /// The slice at one value of an index, or the whole node if it lacks that index.
    pub fn sliced(&self, label: &str, value: usize) -> Self {
        let Some(axis) = self.axis(label) else { return self.clone() };
        let (mut indices, mut shape) = (self.indices.clone(), self.bits.shape().to_vec());
        indices.remove(axis);
        shape.remove(axis);
        Self { indices, bits: self.bits.select(axis, &[value]).reshaped(&shape) }
    }
}

#[derive(Serialize, Deserialize)]
struct Wire {
    indices: Vec<String>,
    shape: Vec<usize>,
    bits: String,
}

impl From<Node> for Wire {
    fn from(Node { indices, bits }: Node) -> Self {
        Self { indices, shape: bits.shape().to_vec(), bits: BASE64_STANDARD.encode(bits.to_packed_bytes()) }
    }
}

impl TryFrom<Wire> for Node {
    type Error = &'static str;

    fn try_from(Wire { indices, shape, bits }: Wire) -> Result<Self, Self::Error> {
        if indices.len() != shape.len() || shape.contains(&0) {
            return Err("a node needs a size above 0 for each of its indices");
        }
        let bytes = BASE64_STANDARD.decode(bits).map_err(|_| "a node's bits are not base64")?;
        let bits =
            BitTensor::from_packed_bytes(&shape, &bytes).ok_or("a node's bits do not fit its shape")?;
        Ok(Self { indices, bits })
    }
}
