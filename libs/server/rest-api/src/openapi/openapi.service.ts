import { type INestApplication, Injectable } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { createDocument } from './document';

/** Holds the document. It is made from the whole application, which no provider can inject. */
@Injectable()
export class OpenApiService {
  document: OpenAPIObject | undefined;

  describe(app: INestApplication): void {
    this.document = createDocument(app);
  }
}
