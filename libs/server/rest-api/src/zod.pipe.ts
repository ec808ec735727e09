import { type ArgumentMetadata, Injectable, type PipeTransform } from '@nestjs/common';
import { explainIssues } from '@scantwin/board-file';
import { InputError } from '@scantwin/diagnostics';
import { z } from 'zod';

/** Checks each argument that names a schema, as in `@Body({ schema })`. */
@Injectable()
export class ZodPipe implements PipeTransform {
  transform(value: unknown, { schema }: ArgumentMetadata): unknown {
    if (!(schema instanceof z.ZodType)) return value;
    if (value === undefined) throw new InputError('send a JSON body, with "content-type: application/json"');
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    throw new InputError(explainIssues(schema, result.error.issues).message);
  }
}
