//! Splits the lines of a CSV file into cells.

pub(super) struct Cells {
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// How many there are, up to the last that is not empty.
    pub count: usize,
}

impl Cells {
    pub fn new(separator: u8) -> Self {
        Self {
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            bytes: Vec::new(),
            ends: Vec::new(),
            count: 0,
        }
    }

    pub fn split(&mut self, line: &[u8]) {
        let room = self.bytes.len().max(line.len() + 2);
        self.bytes.resize(room, 0);
        self.ends.resize(room, 0);
        self.reader.reset();
        let (_, _, used, cells) = self
            .reader
            .read_record(line, &mut self.bytes, &mut self.ends);
        // No more input ends the record.
        let (bytes, ends) = (&mut self.bytes[used..], &mut self.ends[cells..]);
        self.count = cells + self.reader.read_record(&[], bytes, ends).3;
        while self.count > 0 && self.get(self.count - 1).is_empty() {
            self.count -= 1;
        }
    }

    pub fn get(&self, column: usize) -> &[u8] {
        if column >= self.count {
            return &[];
        }
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut cell = self.bytes[start..self.ends[column]].trim_ascii();
        // What the reader leaves: quotes after a space, and no-break spaces.
        while let [b'"' | b'\'', rest @ ..]
        | [rest @ .., b'"' | b'\'']
        | [0xC2, 0xA0, rest @ ..]
        | [rest @ .., 0xC2, 0xA0] = cell
        {
            cell = rest.trim_ascii();
        }
        cell
    }
}
