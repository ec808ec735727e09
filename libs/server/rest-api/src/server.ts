import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';
import type { OpenAPIObject } from '@nestjs/swagger';
import { boardLimits, listen, nestLogger, type Running, type Runtime } from '@scantwin/runtime';
import type { Request } from 'express';
import { browserRules } from './access/browser-rules.middleware';
import { TokenGuard } from './access/token.guard';
import type { ApiOptions } from './api-options';
import { ApiModule } from './api.module';
import { limitConnections } from './connection-limits';
import { createDocument } from './openapi/document';
import { OpenApiService } from './openapi/openapi.service';
import { accessLog } from './system/access-log.middleware';

/** Closing it runs the providers' shutdown hooks. */
export async function serveApi(runtime: Runtime, options: ApiOptions): Promise<Running> {
  const app = await NestFactory.create<NestExpressApplication>(
    ApiModule.forRoot(runtime, options),
    new ExpressAdapter(),
    {
      logger: nestLogger(runtime.logger),
      abortOnError: false,
      bodyParser: false,
      httpsOptions: runtime.tls,
      forceCloseConnections: true,
    },
  );
  app.disable('x-powered-by');
  app.use(accessLog(runtime));
  app.use(browserRules(runtime.token));

  // Nest parses a body before it asks any guard. The body of a request that will be refused is left unread.
  const guard = app.get(TokenGuard);
  const isJsonToRead = (request: Request): boolean =>
    guard.admits(request) && Boolean(request.is('application/json'));
  app.useBodyParser('json', { type: (request) => isJsonToRead(request as Request) });

  app.get(OpenApiService).describe(app);
  await app.init();
  const idleMs = 1e3 * runtime.settings(boardLimits).SCANTWIN_IDLE_SECONDS;
  limitConnections(app.getHttpServer(), idleMs, (refusal) =>
    runtime.logger.info(refusal, 'connection refused'),
  );
  // Nest's own `listen` would log a busy port in its words, beside ours.
  const address = await listen(app.getHttpServer(), runtime.host, options.port);
  return { addresses: { http: `${runtime.scheme}://${address}` }, close: () => app.close() };
}

/** What `/openapi.json` serves, without starting a server. */
export async function openApiDocument(): Promise<OpenAPIObject> {
  const app = await NestFactory.create(ApiModule.forPreview(), new ExpressAdapter(), {
    preview: true,
    logger: false,
    abortOnError: false,
  });
  return createDocument(app);
}
