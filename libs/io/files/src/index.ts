export { fileError } from './file-error';
export { Staging, temporaryFolder, writeWhole } from './staging';
export { decodeText, MAX_LINE_LENGTH, readText, textLines } from './text';
