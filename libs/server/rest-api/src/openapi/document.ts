import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { jobSchema, outcomeSchema } from '@scantwin/jobs';
import { z } from 'zod';

const errorSchema = z.looseObject({ error: z.string() });

/** These stand once under `components`, and generated clients name their types after them. */
const COMPONENT_NAMES = new Map<unknown, string>([
  [jobSchema, 'Job'],
  [outcomeSchema, 'Outcome'],
  [errorSchema, 'Error'],
]);

function convert(
  source: unknown,
  { schemaType }: { schemaType: 'input' | 'output' },
): { schema: object; components?: Record<string, object> } {
  const schema = z.toJSONSchema(source as z.ZodType, { io: schemaType });
  delete schema.$schema;
  const name = COMPONENT_NAMES.get(source);
  if (name === undefined) return { schema };
  return { schema: { $ref: `#/components/schemas/${name}` }, components: { [name]: schema } };
}

/** The OpenAPI document of an application's routes. A handler's name is its `operationId`, which is public. */
export function createDocument(app: INestApplication): OpenAPIObject {
  const config = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('scantwin')
    .setVersion('1')
    .addSecurity('token', { type: 'http', scheme: 'bearer' })
    .addSecurityRequirements('token')
    // A server on loopback may have no token.
    .addSecurityRequirements({})
    .addGlobalResponse({
      status: 'default',
      description:
        '400 bad input, 401 no token, 403 not allowed, 404 unknown job or board, 409 conflict, 429 a limit is reached, 503 Redis is down',
      standardSchema: errorSchema,
    })
    .build();
  return SwaggerModule.createDocument(app, config, {
    operationIdFactory: (_controller, handler) => handler,
    standardSchemaConverter: convert,
    // Tags would split a generated client into several classes.
    autoTagControllers: false,
  });
}
