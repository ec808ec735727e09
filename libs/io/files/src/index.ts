export { fileError } from './file-error';
export { Staging, temporaryFolder, writeWhole } from './staging';
export { decodeText, MAX_LINE_LENGTH, readBytes, readText, textLines } from './text';
