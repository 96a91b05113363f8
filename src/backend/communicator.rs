//! The processes that share one run. Without MPI, there is one rank and nothing is sent.

use super::{Failure, cores};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::blocks::{Peer, share};
use bytemuck::Pod;
use std::ops::Range;
use std::sync::Arc;

/// The size limit of one message, because MPI counts bytes in 32 bits.
const MESSAGE_BYTES: usize = 1 << 30;

/// How bytes get between processes. Every rank must make the same calls in the same order.
pub trait Transport: Send + Sync {
    fn rank(&self) -> usize;
    fn ranks(&self) -> usize;
    /// This process's number among those on its machine, and how many they are.
    fn on_node(&self) -> (usize, usize);
    /// The cores that this process can use without taking any from the others on its machine.
    fn own_cores(&self) -> usize;
    /// Sends and receives all the buffers at once. Each buffer comes with its peer's rank.
    fn exchange(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]);
    /// Concatenates the `own` bytes of all ranks, which must have the same length.
    fn all_gather(&self, own: &[u8]) -> Vec<u8>;
}

#[derive(Clone, Default)]
pub struct Communicator(pub Option<Arc<dyn Transport>>);

impl Communicator {
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |transport| transport.rank())
    }

    pub fn ranks(&self) -> usize {
        self.0.as_ref().map_or(1, |transport| transport.ranks())
    }

    pub fn on_node(&self) -> (usize, usize) {
        self.0.as_ref().map_or((0, 1), |transport| transport.on_node())
    }

    pub fn own_cores(&self) -> usize {
        self.0.as_ref().map_or_else(cores::available, |transport| transport.own_cores())
    }

    /// Whether this rank is the leader, which prints the messages and writes the files.
    pub fn leads(&self) -> bool {
        self.rank() == 0
    }

    pub fn own_cells(&self, cells: usize) -> Range<usize> {
        share(0..cells, self.rank(), self.ranks())
    }

    /// The rank whose [`Communicator::own_cells`] include `cell`.
    pub fn owner(&self, cell: usize, cells: usize) -> usize {
        ((cell + 1) * self.ranks() - 1) / cells
    }

    /// Concatenates the `own` items of all ranks, in rank order. All must have the same length.
    pub fn all_gather<T: Pod>(&self, own: &[T]) -> Vec<T> {
        match &self.0 {
            Some(transport) => bytemuck::pod_collect_to_vec(&transport.all_gather(bytemuck::cast_slice(own))),
            None => own.to_vec(),
        }
    }

    /// Replaces every number with its sum over all ranks.
    pub fn sum<const N: usize>(&self, parts: [&mut [f64]; N]) {
        let own = parts.iter().flat_map(|part| part.iter().copied()).collect::<Vec<f64>>();
        let all = self.all_gather(&own);
        for (index, value) in parts.into_iter().flatten().enumerate() {
            *value = all.iter().skip(index).step_by(own.len()).sum();
        }
    }

    /// The pair whose first number is the largest of any rank's. On a tie, the lowest rank's wins.
    pub fn largest(&self, own: [f64; 2]) -> [f64; 2] {
        self.all_gather(&[own]).into_iter().reduce(|a, b| if b[0] > a[0] { b } else { a }).unwrap_or(own)
    }

    /// Lays the first `own` items of every rank end to end in the leader's `items`.
    pub fn collect<T: Pod>(&self, items: &mut [T], own: usize) {
        let Some(transport) = &self.0 else { return };
        let lengths = self.all_gather(&[own]);
        let (mine, mut rest) = items.split_at_mut(own);
        if !self.leads() {
            return bytemuck::cast_slice(mine)
                .chunks(MESSAGE_BYTES)
                .for_each(|bytes| transport.exchange(&[(0, bytes)], &mut []));
        }
        for (rank, &length) in lengths.iter().enumerate().skip(1) {
            let theirs = bytemuck::cast_slice_mut(rest.split_off_mut(..length).unwrap_or_default());
            theirs.chunks_mut(MESSAGE_BYTES).for_each(|bytes| transport.exchange(&[], &mut [(rank, bytes)]));
        }
    }

    /// Gives every rank the leader's items.
    pub fn broadcast<T: Pod>(&self, items: &mut Vec<T>) {
        let Some(transport) = &self.0 else { return };
        items.resize(self.all_gather(&[items.len()])[0], T::zeroed());
        for bytes in bytemuck::cast_slice_mut(items).chunks_mut(MESSAGE_BYTES) {
            if self.leads() {
                (1..self.ranks()).for_each(|rank| transport.exchange(&[(rank, bytes)], &mut []));
            } else {
                transport.exchange(&[], &mut [(0, bytes)]);
            }
        }
    }

    /// If any rank failed, all fail with the first such error, so none is left waiting.
    pub fn together<T>(&self, own: Result<T>) -> Result<T> {
        const KINDS: [ErrorKind; 3] = [ErrorKind::Input, ErrorKind::Diverged, ErrorKind::Other];
        if self.0.is_none() {
            return own;
        }
        let mut message = own
            .as_ref()
            .err()
            .map_or(Vec::new(), |error| [&[error.kind() as u8], error.to_string().as_bytes()].concat());
        let lengths = self.all_gather(&[message.len()]);
        let Some(first) = lengths.iter().position(|&length| length > 0) else { return own };
        message.resize(lengths[first], 0);
        let message = &self.all_gather(&message)[first * lengths[first]..][..lengths[first]];
        Err(Error::new(KINDS[message[0] as usize], String::from_utf8_lossy(&message[1..])))
    }

    /// The largest step rate and the first failure of any rank: the one reduction in a step.
    pub fn agree(&self, rate: f64, failure: Option<Failure>) -> (f64, Option<Failure>) {
        let own = failure.map_or([rate, -1.0, 0.0, 0.0], |f| [rate, f.stage.into(), f.cell.into(), f.test.into()]);
        let all = self.all_gather(&[own]);
        let failures = all.iter().filter(|theirs| theirs[1] >= 0.0);
        let first = failures
            .map(|&[_, stage, cell, test]| Failure { stage: stage as u32, cell: cell as u32, test: test as u32 })
            .min();
        (all.iter().map(|theirs| theirs[0]).fold(0.0, f64::max), first)
    }

    /// Sends the peers their entries of the halo buffer, and fills the entries that they own.
    pub fn exchange<T: Pod>(&self, peers: &[Peer], halo_buffer: &mut [T]) {
        let Some(transport) = &self.0 else { return };
        let sent: Vec<Vec<T>> =
            peers.iter().map(|peer| peer.send.iter().map(|&place| halo_buffer[place as usize]).collect()).collect();
        let mut received: Vec<Vec<T>> = peers.iter().map(|peer| vec![T::zeroed(); peer.receive.len()]).collect();
        let outgoing: Vec<_> =
            peers.iter().zip(&sent).map(|(peer, data)| (peer.rank, bytemuck::cast_slice(data))).collect();
        let mut incoming: Vec<_> =
            peers.iter().zip(&mut received).map(|(peer, data)| (peer.rank, bytemuck::cast_slice_mut(data))).collect();
        transport.exchange(&outgoing, &mut incoming);
        for (peer, data) in peers.iter().zip(received) {
            peer.receive.iter().zip(data).for_each(|(&place, record)| halo_buffer[place as usize] = record);
        }
    }
}
