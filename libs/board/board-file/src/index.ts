export { explainIssues } from './explain';
export { type BoardFile, checkBoardFile, parseBoardFile, readBoardFile } from './read';
export { BOARD_FILE_VERSION, boardFileSchema } from './schema';
export { wholeBoardFile } from './whole';
