import { SCAN_FILES } from '@scantwin/driver';
import { jobSchema, jobSettingsSchema, outcomeSchema } from '@scantwin/jobs';
import { z } from 'zod';
import { commandRequest, fieldRequest, openRequest, pixelQuery, regionQuery, setupQuery } from './requests';

const schemaOf = (schema: z.ZodType, io: 'input' | 'output'): Record<string, unknown> => ({
  ...z.toJSONSchema(schema, { io }),
  $schema: undefined,
});
const json = (schema: object): object => ({ content: { 'application/json': { schema } } });
const named = (name: string): object => ({ $ref: `#/components/schemas/${name}` });
const bytes = { content: { 'application/octet-stream': {} } };
const job = (description: string): object => ({ description, ...json(named('Job')) });
const query = (name: string, schema: object, description?: string): object => ({
  name,
  in: 'query',
  description,
  schema,
});

function operation(
  operationId: string,
  summary: string,
  responses: Record<string, object>,
  more: object = {},
): object {
  const failure = {
    description:
      '400 bad input, 401 no token, 404 unknown job or board, 409 conflict, 429 a limit is reached, 503 Redis is down',
    ...json(named('Error')),
  };
  return { operationId, summary, responses: { ...responses, default: failure }, ...more };
}

function settingsParameters(): object[] {
  const { board, ...plain } = schemaOf(jobSettingsSchema, 'input').properties as Record<
    string,
    { description: string }
  >;
  return [
    ...Object.entries(plain).map(([name, schema]) => query(name, schema, schema.description)),
    query('board', { type: 'string' }, `${board.description}: its text, in YAML or JSON`),
    {
      name: 'Idempotency-Key',
      in: 'header',
      description: 'Sent again with the same image and settings, it gives the same job',
      schema: { type: 'string' },
    },
  ];
}

const body = (schema: z.ZodType): object => ({
  requestBody: { required: true, ...json(schemaOf(schema, 'input')) },
});
const answer = (description: string): object => ({ description, ...json({ type: 'object' }) });

function queries(schema: z.ZodType): object {
  const { properties, required = [] } = schemaOf(schema, 'input') as {
    properties: Record<string, object>;
    required?: string[];
  };
  return {
    parameters: Object.entries(properties).map(([name, one]) => ({
      ...query(name, one),
      required: required.includes(name),
    })),
  };
}

const dashboardPaths = (): Record<string, object> => ({
  '/': {
    get: operation('getDashboard', 'The dashboard', { 200: { description: 'HTML' } }, { security: [] }),
  },
  '/dashboard/{name}': {
    get: operation(
      'getDashboardFile',
      "The dashboard's main.js, main.css, icon.svg or licences.txt",
      { 200: { description: 'The file' } },
      { security: [] },
    ),
  },
  '/v1/catalogue': {
    get: operation('getCatalogue', 'What there is to choose', {
      200: answer('`chips` with their `presets`, and `faults`'),
    }),
  },
  '/v1/pipeline': {
    get: operation('getPipeline', 'Health and counts', {
      200: answer('`services`, `queue`, `isOneProcess` and `uptimeSeconds`'),
    }),
  },
  '/v1/jobs/{id}/region': {
    get: operation(
      'getRegion',
      "Part of a completed job's picture, in the page's pixels",
      { 200: { description: 'Every `step`th pixel, at most 2048 a side', content: { 'image/png': {} } } },
      queries(regionQuery),
    ),
  },
  '/v1/jobs/{id}/pixel': {
    get: operation(
      'getPixel',
      "One point of a completed job's page",
      {
        200: answer(
          '`page` and `corrected` in 8-bit sRGB, and the `raw` codes with their places in raw.tiff',
        ),
      },
      queries(pixelQuery),
    ),
  },
  '/v1/boards': {
    post: operation(
      'openBoard',
      "Open a live board, and run its preset's bring-up and calibration",
      { 201: answer('Its `id`, its `fields` and the `calibration`') },
      body(openRequest),
    ),
  },
  '/v1/boards/{id}': {
    delete: operation('closeBoard', 'Close a live board', { 204: { description: 'It is not open' } }),
  },
  '/v1/boards/{id}/commands': {
    post: operation(
      'runCommand',
      'Run a console command',
      { 200: answer("`diagnostics`, and a read's `value`") },
      body(commandRequest),
    ),
  },
  '/v1/boards/{id}/fields/{name}': {
    put: operation('setField', "Write a field's code", { 200: answer('`diagnostics`') }, body(fieldRequest)),
  },
  '/v1/boards/{id}/readings': {
    post: operation('takeReading', 'Let six lines pass, and look at the board', {
      200: answer(
        '`inputs` with `codes` and `histogram`; `fields`, `waveform`, `input`, `faults` and `diagnostics`',
      ),
    }),
  },
  '/v1/boards/{id}/calibrations': {
    post: operation('calibrate', "Run the preset's calibration", {
      200: answer('`inputs` with `black` and `white` levels at each of `lines`; `diagnostics`'),
    }),
  },
  '/v1/boards/{id}/setup': {
    get: operation(
      'getSetup',
      'What has been done to the board',
      { 200: { description: 'A console script or a C table', content: { 'text/plain': {} } } },
      queries(setupQuery),
    ),
  },
});

const paths = (): Record<string, object> => ({
  '/v1/jobs': {
    post: operation(
      'submitJob',
      'Submit a PNG, JPEG, TIFF or WebP image to be scanned',
      { 201: job('The new job'), 200: job('The job that this key made before') },
      {
        parameters: settingsParameters(),
        requestBody: { required: true, ...bytes },
      },
    ),
    get: operation(
      'listJobs',
      'List jobs, the newest first',
      {
        200: {
          description: 'One page of jobs',
          ...json({
            type: 'object',
            properties: { jobs: { type: 'array', items: named('Job') }, total: { type: 'integer' } },
          }),
        },
      },
      {
        parameters: [
          query('limit', { type: 'integer', default: 100 }),
          query('offset', { type: 'integer', default: 0 }),
        ],
      },
    ),
  },
  '/v1/jobs/{id}': { get: operation('getJob', "Get a job's state and progress", { 200: job('The job') }) },
  '/v1/jobs/{id}/events': {
    get: operation('followJob', 'Follow a job until it ends', {
      200: {
        description: 'Server-sent events: the job, each time that it changes',
        content: { 'text/event-stream': {} },
      },
    }),
  },
  '/v1/jobs/{id}/cancel': {
    post: operation('cancelJob', 'Cancel a job, wherever it runs', {
      200: job('The job. One that had ended is unchanged'),
    }),
  },
  '/v1/jobs/{id}/input': {
    get: operation('getInput', "Fetch a job's image", {
      200: { description: 'The file as it was submitted', ...bytes },
    }),
  },
  '/v1/jobs/{id}/files/{name}': {
    get: operation('getFile', `Fetch a result: ${SCAN_FILES.join(', ')}`, {
      200: { description: 'The file', ...bytes },
    }),
  },
  '/v1/jobs/{id}/attempts/{attempt}/files/{name}': {
    put: operation(
      'putResult',
      "For workers: hand in one of an attempt's files",
      { 200: { description: 'Stored' } },
      { requestBody: bytes },
    ),
  },
  '/v1/jobs/{id}/attempts/{attempt}/outcome': {
    post: operation(
      'finishJob',
      'For workers: end the job with this attempt',
      { 200: job('The job. Only its first outcome counts') },
      { requestBody: json(named('Outcome')) },
    ),
  },
  ...dashboardPaths(),
  '/healthz': {
    get: operation(
      'getHealth',
      'Whether jobs can be accepted',
      { 200: { description: 'They can' } },
      { security: [] },
    ),
  },
  '/metrics': {
    get: operation('getMetrics', 'Prometheus metrics', { 200: { description: 'In the text format' } }),
  },
  '/openapi.json': { get: operation('getOpenApi', 'This document', { 200: { description: 'OpenAPI 3.1' } }) },
});

const pathParameters = (path: string): object[] =>
  [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));

export const openApiDocument = (): { paths: Record<string, object> } & Record<string, unknown> => ({
  openapi: '3.1.0',
  info: { title: 'scantwin', version: '1' },
  security: [{ token: [] }, {}],
  paths: Object.fromEntries(
    Object.entries(paths()).map(([path, item]) => [path, { parameters: pathParameters(path), ...item }]),
  ),
  components: {
    securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
    schemas: {
      Job: schemaOf(jobSchema, 'output'),
      Outcome: schemaOf(outcomeSchema, 'input'),
      Error: { type: 'object', required: ['error'], properties: { error: { type: 'string' } } },
    },
  },
});
