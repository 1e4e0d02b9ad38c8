//! A text file of any size, a word or a line at a time.

use std::io::{self, Cursor, ErrorKind, Read, Take};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};

const MAX_PIECE: usize = 1 << 20;
const BLOCK: u64 = 1 << 16;

pub(super) struct Text {
    source: Box<dyn Read>,
    buffer: Vec<u8>,
    /// The first byte not yet given out.
    at: usize,
    total: u64,
    follows_return: bool,
    /// The line of the last word or line given out.
    pub line: u64,
    /// Whether the file ended inside that word or line.
    pub is_unfinished: bool,
    /// Whether a compressed file ended early.
    pub is_cut: bool,
}

impl Text {
    /// Takes UTF-8, UTF-16 or 8-bit text.
    pub fn new(mut source: impl Read + 'static) -> Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(4).read_to_end(&mut start)?;
        let encoding = lm12xx_bench::text::encoding_of(&start).map_err(Error::new)?;
        let source = DecodeReaderBytesBuilder::new()
            .encoding(Some(encoding).filter(|&found| found != encoding_rs::UTF_8))
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(source));
        let mut text = Self {
            source: Box::new(source),
            buffer: Vec::new(),
            at: 0,
            total: 0,
            follows_return: false,
            line: 1,
            is_unfinished: false,
            is_cut: false,
        };
        text.refill()?;
        Ok(text)
    }

    /// What comes next, as far as it has been read.
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.at..]
    }

    /// The whole lines that come next, some tens of kilobytes of them.
    pub fn ahead(&mut self) -> Result<&[u8]> {
        if self.unread().len() < BLOCK as usize {
            self.refill()?;
        }
        let end = self
            .unread()
            .iter()
            .rposition(|byte| b"\r\n".contains(byte));
        Ok(&self.unread()[..end.unwrap_or(0)])
    }

    #[inline]
    pub fn word(&mut self) -> Result<Option<&[u8]>> {
        self.piece("word", |byte| matches!(byte, b' ' | b'\t'..=b'\r'))
    }

    /// The next line that is not empty.
    pub fn row(&mut self) -> Result<Option<&[u8]>> {
        self.piece("line", |byte| matches!(byte, b'\n' | b'\r'))
    }

    #[inline(always)]
    fn piece(&mut self, what: &str, ends: impl Fn(u8) -> bool) -> Result<Option<&[u8]>> {
        loop {
            match self.buffer.get(self.at).copied() {
                Some(byte) if ends(byte) => {
                    self.line += u64::from(byte == b'\r' || byte == b'\n' && !self.follows_return);
                    self.follows_return = byte == b'\r';
                    self.at += 1;
                }
                Some(_) => break,
                None if self.refill()? => {}
                None => return Ok(None),
            }
        }
        self.follows_return = false;
        let mut length = 0;
        loop {
            let rest = &self.buffer[self.at + length..];
            let end = rest.iter().position(|&byte| ends(byte));
            length += end.unwrap_or(rest.len());
            if length > MAX_PIECE {
                let cause = format!("a {what} is longer than the limit of 1 MiB");
                return Err(Error::new(cause).at(self.line));
            }
            if end.is_some() {
                break;
            }
            if !self.refill()? {
                self.is_unfinished = true;
                break;
            }
        }
        self.at += length;
        Ok(Some(&self.buffer[self.at - length..self.at]))
    }

    /// Reads on, and says whether there was more.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.at));
        let before = self.buffer.len();
        match self
            .source
            .by_ref()
            .take(BLOCK)
            .read_to_end(&mut self.buffer)
        {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => self.is_cut = true,
            other => _ = other?,
        }
        self.total += (self.buffer.len() - before) as u64;
        super::within_limit("the text", self.total)?;
        Ok(self.buffer.len() > before)
    }
}

/// Unpacks gzip, and gives up early on what swells as no recording of edges does.
pub(super) struct Gunzip<R> {
    /// `Take` counts the packed bytes.
    decoder: MultiGzDecoder<Take<R>>,
    unpacked: u64,
}

impl<R: Read> Gunzip<R> {
    pub fn new(source: R) -> Self {
        let decoder = MultiGzDecoder::new(source.take(u64::MAX));
        Self {
            decoder,
            unpacked: 0,
        }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.unpacked > (packed * 200).max(8 << 20) {
            return Err(io::Error::other(
                "the file unpacks to more than the limit of 8 MiB and 200 times its size: \
                 if it is a real recording, unpack it first",
            ));
        }
        let count = self.decoder.read(buffer)?;
        self.unpacked += count as u64;
        Ok(count)
    }
}
