import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { InputError } from '@scantwin/diagnostics';
import { IMAGE_LIMITS } from '@scantwin/images';
import type { Request } from 'express';

/** Refuses an upload by its headers, before its settings are checked or its image is read. */
@Injectable()
export class ImageUploadGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<Request>();
    if (request.is(['multipart', 'json']))
      throw new InputError("send the image file's own bytes as the body, and the settings in the query");
    if (Number(request.headers['content-length']) > IMAGE_LIMITS.bytes)
      throw new InputError(`the image is larger than the limit of ${IMAGE_LIMITS.bytes / 2 ** 30} GiB`);
    return true;
  }
}
