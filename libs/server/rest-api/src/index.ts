export { serveConsole } from './console-server';
export { openApiDocument, serveApi } from './server';
export { SampleCounter } from './workbench/sample-counter';
