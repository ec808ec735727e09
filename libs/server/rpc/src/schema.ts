import type { MethodDefinition, ServiceDefinition } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { notePassed } from './garbage';
import { descriptorSetBase64, schemaJson } from './generated/schema';

export type ServiceName =
  'FrontEndService' | 'LinkService' | 'TimingService' | 'CalibrationService' | 'StatusService';

const PACKAGE = 'scantwin.v1';
const root = protobuf.Root.fromJSON(JSON.parse(schemaJson) as protobuf.INamespace);

/** These match the flags that the types are generated with. Bytes stay views of what was received. */
const DECODED = { longs: Number, enums: String, defaults: true, oneofs: true };

/** A grpc-js server copies a response as soon as it is encoded, so all responses can be encoded in one buffer. */
const responseWriter = protobuf.Writer.create();

function codecOf(
  name: string,
  writer?: protobuf.Writer,
): { serialize: (message: object) => Buffer; deserialize: (bytes: Buffer) => object } {
  const type = root.lookupType(`${PACKAGE}.${name}`);
  return {
    serialize: (message) =>
      notePassed(type.encode(type.fromObject(message), writer?.reset()).finish(true) as Buffer),
    deserialize: (bytes) => type.toObject(type.decode(notePassed(bytes)), DECODED),
  };
}

export function definitionOf(service: ServiceName): ServiceDefinition {
  const methods = root
    .lookupService(`${PACKAGE}.${service}`)
    .methodsArray.map((method): [string, MethodDefinition<object, object>] => {
      const [request, response] = [codecOf(method.requestType), codecOf(method.responseType, responseWriter)];
      return [
        method.name,
        {
          path: `/${PACKAGE}.${service}/${method.name}`,
          requestStream: method.requestStream === true,
          responseStream: method.responseStream === true,
          requestSerialize: request.serialize,
          requestDeserialize: request.deserialize,
          responseSerialize: response.serialize,
          responseDeserialize: response.deserialize,
        },
      ];
    });
  return Object.fromEntries(methods);
}

/** Each file's FileDescriptorProto, for reflection. A FileDescriptorSet is nothing but these, as field 1. */
export function fileDescriptors(): Buffer[] {
  const reader = protobuf.Reader.create(Buffer.from(descriptorSetBase64, 'base64'));
  const files: Buffer[] = [];
  while (reader.pos < reader.len) {
    reader.uint32();
    files.push(Buffer.from(reader.bytes()));
  }
  return files;
}
