import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { scratchFolder, startServer } from '@scantwin/test-support';
import { openApiDocument } from '.';

const data = scratchFolder();
const token = { authorization: 'Bearer secret' };
const json = { 'content-type': 'application/json' };
let server, document, operations;
const call = (route, init) => fetch(server.announced.api + route, init);

beforeAll(async () => {
  server = await startServer('serve', data, { SCANTWIN_TOKEN: 'secret' });
  document = await (await call('/openapi.json', { headers: token })).json();
  operations = Object.entries(document.paths).flatMap(([route, item]) =>
    Object.entries(item).map(([method, operation]) => ({ route, method, ...operation })),
  );
});
afterAll(() => server.stop());

describe('the OpenAPI document', () => {
  it('is the same without a server', async () => {
    expect(JSON.parse(JSON.stringify(await openApiDocument()))).toEqual(document);
  });

  it('describes every route, with its path parameters and its errors', () => {
    for (const { route, summary, parameters, responses } of operations) {
      const inPath = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => `{${name}}`);
      expect([route, inPath.sort()]).toEqual([route, (route.match(/\{\w+\}/g) ?? []).sort()]);
      expect(summary).toBeTruthy();
      expect(responses.default.content['application/json'].schema.$ref).toBe('#/components/schemas/Error');
    }
  });

  it('takes queries and bodies from the schemas that check them', () => {
    const { parameters } = document.paths['/v1/jobs'].post;
    const schemaOf = (wanted) => parameters.find(({ name }) => name === wanted).schema;
    expect(schemaOf('priority')).toMatchObject({ type: 'integer', minimum: 1, maximum: 9, default: 5 });
    expect(schemaOf('board')).toEqual({ type: 'string' });
    const { requestBody } = document.paths['/v1/boards/{id}/fields/{name}'].put;
    expect(requestBody.content['application/json'].schema.required).toEqual(['code']);
    expect(Object.keys(document.components.schemas).sort()).toEqual(['Error', 'Job', 'Outcome']);
  });

  it('says truly which routes need the token', async () => {
    for (const { route, method, security } of operations) {
      const response = await call(route.replace(/\{\w+\}/g, 'main.css'), { method: method.toUpperCase() });
      await response.arrayBuffer();
      expect([route, response.status]).toEqual([route, security?.length === 0 ? 200 : 401]);
    }
  });
});

describe('the order of refusals', () => {
  it.each([
    ['an unknown path', '/v1/nothing', '{}', 404, 'Cannot POST'],
    ['a malformed path', '/v1/boards/%E0/commands', '{}', 400, 'decode'],
    ['a body that is not JSON', '/v1/boards', '{', 400, 'JSON'],
    ['a body that is too large', '/v1/boards', ' '.repeat(200_000), 413, 'too large'],
    ['a wrong body, before its unknown board', '/v1/boards/x/commands', '{}', 400, 'command'],
    ['a wrong kind of upload, before its settings', '/v1/jobs?sede=1', '{}', 400, 'own bytes'],
  ])('is the site, the token, and then %s', async (_, route, body, status, message) => {
    const post = (headers) => call(route, { method: 'POST', body, headers: { ...json, ...headers } });
    expect((await post({ origin: 'https://other.example' })).status).toBe(403);
    expect((await post({})).status).toBe(401);
    const response = await post(token);
    expect([response.status, (await response.json()).error]).toEqual([
      status,
      expect.stringContaining(message),
    ]);
  });
});
