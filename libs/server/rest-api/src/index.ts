export { openApiDocument } from './openapi';
export { serveApi } from './server';
export { serveConsole } from './console-server';
export { SampleCounter } from './workbench';
