// A ring file, as `RingNote` in types.proto describes it. The file is sparse: a slot takes only the memory that it fills.

/** The reader writes these two bytes, and the writer reads them. A single byte cannot be seen half written. */
export const ACCEPTED_AT = 0;
export const READ_COUNT_AT = 1;
export const COUNT_MODULUS = 256;

export const SLOTS = 4;
export const SLOT_BYTES = 8 << 20;
const HEADER_BYTES = 4096;

export const slotOffset = (slot: number): number => HEADER_BYTES + slot * SLOT_BYTES;
