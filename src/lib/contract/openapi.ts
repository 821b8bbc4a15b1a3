import { z } from 'zod';
import type { Endpoint } from './endpoint';
import { endpointGroups } from './endpoints';

type Json = Record<string, unknown>;

function jsonSchema(schema: z.ZodType, io: 'input' | 'output'): Json {
  const { $schema, ...described } = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
  return described;
}

const pathParameters = (path: string): Json[] =>
  [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'integer' }
  }));

const queryParameters = ({ query }: Endpoint): Json[] =>
  Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: !(schema instanceof z.ZodOptional),
    schema: jsonSchema(schema, 'output')
  }));

const REFUSAL = {
  description: 'A refusal. Invalid input and conflicts are both 422.',
  content: {
    'application/json': {
      schema: {
        type: 'object',
        required: ['detail'],
        properties: { detail: { type: ['string', 'array'] }, data: {} }
      }
    }
  }
};

function operation(name: string, tag: string, endpoint: Endpoint): Json {
  const { path, body, isForm, access, response, download, status = 200 } = endpoint;
  const content = download
    ? { [download]: {} }
    : response && { 'application/json': { schema: jsonSchema(response, 'output') } };
  const mediaTypes = isForm
    ? ['application/x-www-form-urlencoded', 'multipart/form-data']
    : ['application/json'];
  return {
    operationId: name,
    summary: name
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
      .replace(/^./, (first) => first.toUpperCase()),
    tags: [tag],
    security: access === 'public' ? [] : undefined,
    'x-access': access,
    parameters: [...pathParameters(path), ...queryParameters(endpoint)],
    requestBody: body && {
      required: !body.safeParse(undefined).success,
      content: Object.fromEntries(
        mediaTypes.map((type) => [type, { schema: jsonSchema(body, 'input') }])
      )
    },
    responses: {
      [status]: { description: 'Success', content },
      default: { $ref: '#/components/responses/Refusal' }
    }
  };
}

/** Made from the same table that the engine serves, so the two cannot drift apart. */
export function openApiDocument(version: string): Json {
  const paths: Record<string, Json> = {};
  for (const [tag, group] of Object.entries(endpointGroups)) {
    for (const [name, endpoint] of Object.entries<Endpoint>(group))
      (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = operation(name, tag, endpoint);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Platework', version },
    paths,
    security: [{ bearer: [] }],
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      responses: { Refusal: REFUSAL }
    }
  };
}
