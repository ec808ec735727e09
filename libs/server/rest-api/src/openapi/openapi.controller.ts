import { Controller, Get, Inject } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, type OpenAPIObject } from '@nestjs/swagger';
import { OpenApiService } from './openapi.service';

/** In place of `SwaggerModule.setup`, whose routes no guard protects. */
@Controller()
export class OpenApiController {
  constructor(@Inject(OpenApiService) private readonly openApi: OpenApiService) {}

  @Get('openapi.json')
  @ApiOperation({ summary: 'This document' })
  @ApiOkResponse({ description: 'OpenAPI 3.1' })
  getOpenApi(): OpenAPIObject | undefined {
    return this.openApi.document;
  }
}
