// Writes and reads the zip that holds a homework's notebooks. The browser inflates; only the container is ours.
// The layout is that of PKWARE's APPNOTE.TXT, section 4.3. Numbers have their lowest byte first.

/**
 * @typedef {{name: string, bytes: Uint8Array<ArrayBuffer>}} ZippedFile
 * @typedef {{name: string, size: number, read: () => Promise<Uint8Array<ArrayBuffer>>}} ZipEntry
 */

// Each kind of record starts with its signature.
const LOCAL_HEADER = 0x04034b50;
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const VERSION = 20;
const ENCRYPTED_FLAG = 0x1;
const UTF8_FLAG = 0x800;
const STORED = 0;
const DEFLATED = 8;
const DAMAGED = "the zip is damaged or incomplete";
const UNPACK = "Unpack it, and choose its notebooks";

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = remainder & 1 ? 0xedb88320 ^ (remainder >>> 1) : remainder >>> 1;
  return remainder;
});

/** @param {Uint8Array} bytes */
function crc32(bytes) {
  let crc = 0xffffffff;
  for (let index = 0; index < bytes.length; index++) crc = CRC_TABLE[(crc ^ bytes[index]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const twoBytes = (/** @type {number} */ value) => [value & 0xff, (value >>> 8) & 0xff];
const fourBytes = (/** @type {number} */ value) => [...twoBytes(value), ...twoBytes(value >>> 16)];

/**
 * Return a time and a date as MS-DOS stored them.
 * @param {Date} now
 */
function dosTime(now) {
  const time = (now.getHours() << 11) | (now.getMinutes() << 5) | (now.getSeconds() >> 1);
  const date = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  return [...twoBytes(time), ...twoBytes(date)];
}

/**
 * Return the pieces of a zip. Its files are not compressed, since most of their size is pictures.
 * @param {ZippedFile[]} files
 */
export function writeZip(files) {
  const pieces = [];
  /** @type {number[]} */
  const directory = [];
  let offset = 0;
  for (const { name, bytes } of files) {
    const nameBytes = new TextEncoder().encode(name);
    const description = [
      ...[VERSION, UTF8_FLAG, STORED].flatMap(twoBytes),
      ...dosTime(new Date()),
      ...[crc32(bytes), bytes.length, bytes.length].flatMap(fourBytes),
      ...[nameBytes.length, 0].flatMap(twoBytes),
    ];
    const header = Uint8Array.of(...fourBytes(LOCAL_HEADER), ...description, ...nameBytes);
    const noCommentOrAttributes = new Uint8Array(10);
    directory.push(...fourBytes(DIRECTORY_ENTRY), ...twoBytes(VERSION), ...description, ...noCommentOrAttributes);
    directory.push(...fourBytes(offset), ...nameBytes);
    pieces.push(header, bytes);
    offset += header.length + bytes.length;
  }
  const end = [
    ...fourBytes(DIRECTORY_END),
    ...[0, 0, files.length, files.length].flatMap(twoBytes),
    ...[directory.length, offset].flatMap(fourBytes),
    ...twoBytes(0),
  ];
  return [...pieces, Uint8Array.from([...directory, ...end])];
}

/** @param {Uint8Array} bytes */
export const isZip = (bytes) => bytes[0] === 0x50 && bytes[1] === 0x4b; // "PK"

/**
 * Inflate data, but never to more than the size that the zip states for it.
 * @param {Uint8Array<ArrayBuffer>} data
 * @param {number} size
 */
async function inflate(data, size) {
  let inflater;
  try {
    inflater = new DecompressionStream("deflate-raw");
  } catch {
    throw new Error(`this browser cannot open a compressed zip. ${UNPACK}`);
  }
  const bytes = new Uint8Array(size);
  const reader = new Blob([data]).stream().pipeThrough(inflater).getReader();
  try {
    for (let length = 0; ; ) {
      const { done, value } = await reader.read();
      if (done) return bytes;
      bytes.set(value, length); // This throws if there is too much.
      length += value.length;
    }
  } catch (error) {
    reader.cancel().catch(() => {});
    throw new Error(DAMAGED, { cause: error });
  }
}

/**
 * List the files of a zip, or throw an error that says what is wrong with it.
 * @param {Uint8Array<ArrayBuffer>} zip
 * @returns {ZipEntry[]}
 */
export function listZip(zip) {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  /**
   * @param {number} place
   * @param {2 | 4} length in bytes
   */
  function numberAt(place, length) {
    if (place < 0 || place + length > zip.length) throw new Error(DAMAGED);
    return length === 2 ? view.getUint16(place, true) : view.getUint32(place, true);
  }

  /** @param {number} entry its place in the directory */
  async function read(entry) {
    const [flags, method] = [8, 10].map((field) => numberAt(entry + field, 2));
    const [crc, packedSize, size, header] = [16, 20, 24, 42].map((field) => numberAt(entry + field, 4));
    if (flags & ENCRYPTED_FLAG) throw new Error(`the zip has a password. ${UNPACK}`);
    if (method !== STORED && method !== DEFLATED) throw new Error(`the zip is compressed in an unusual way. ${UNPACK}`);
    const start = header + 30 + numberAt(header + 26, 2) + numberAt(header + 28, 2);
    const data = zip.subarray(start, start + packedSize);
    const bytes = method === STORED ? data : await inflate(data, size);
    if (bytes.length !== size || crc32(bytes) !== crc) throw new Error(DAMAGED);
    return bytes;
  }

  let end = zip.length - 22; // A comment may follow the last record.
  while (numberAt(end, 4) !== DIRECTORY_END) end -= 1;
  const entries = [];
  let place = numberAt(end + 16, 4);
  const isZip64 = (/** @type {number} */ value) => value === 0xffffffff;
  if (isZip64(place)) throw new Error(`the zip is in the format for very large files. ${UNPACK}`);
  for (let count = numberAt(end + 10, 2); count > 0; count--) {
    const entry = place;
    if (numberAt(entry, 4) !== DIRECTORY_ENTRY) throw new Error(DAMAGED);
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => numberAt(entry + field, 2));
    const name = new TextDecoder().decode(zip.subarray(entry + 46, entry + 46 + nameLength));
    const size = numberAt(entry + 24, 4);
    if (isZip64(size)) throw new Error(`the zip is in the format for very large files. ${UNPACK}`);
    entries.push({ name, size, read: () => read(entry) });
    place += 46 + nameLength + extraLength + commentLength;
  }
  return entries;
}
