/** The API's limit for a board file, and for a job's set-up. */
const MAX_TEXT_MIB = 1;

/** Windows tools write UTF-16, which starts with a byte order mark. */
const ENCODINGS: Readonly<Record<string, string | undefined>> = {
  '255,254': 'utf-16le',
  '254,255': 'utf-16be',
};

export async function readText(file: File): Promise<string> {
  if (file.size > MAX_TEXT_MIB * 2 ** 20)
    throw new Error(`${file.name} is larger than the limit of ${MAX_TEXT_MIB} MiB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = new TextDecoder(ENCODINGS[bytes.subarray(0, 2).join()]).decode(bytes);
  if (text.includes('\0')) throw new Error(`${file.name} is not a text file`);
  if (text.trim() === '') throw new Error(`${file.name} is empty`);
  return text;
}
