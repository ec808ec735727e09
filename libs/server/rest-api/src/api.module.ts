import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_PIPE } from '@nestjs/core';
import { Runtime, RuntimeModule } from '@scantwin/runtime';
import { TokenGuard } from './access/token.guard';
import { API_OPTIONS, type ApiOptions } from './api-options';
import { DashboardModule } from './dashboard/dashboard.module';
import { ErrorFilter } from './error.filter';
import { JobsModule } from './jobs/jobs.module';
import { OpenApiModule } from './openapi/openapi.module';
import { SystemModule } from './system/system.module';
import { WorkbenchModule } from './workbench/workbench.module';
import { ZodPipe } from './zod.pipe';

@Module({
  imports: [JobsModule, WorkbenchModule, DashboardModule, SystemModule, OpenApiModule],
  providers: [
    TokenGuard,
    { provide: APP_GUARD, useExisting: TokenGuard },
    { provide: APP_PIPE, useClass: ZodPipe },
    { provide: APP_FILTER, useClass: ErrorFilter },
  ],
})
export class ApiModule {
  static forRoot(runtime: Runtime, options: ApiOptions): DynamicModule {
    return {
      module: ApiModule,
      global: true,
      imports: [RuntimeModule.forRoot(runtime)],
      providers: [{ provide: API_OPTIONS, useValue: options }],
      exports: [API_OPTIONS],
    };
  }

  /** For Nest's preview mode, which finds the routes and makes no provider. */
  static forPreview(): DynamicModule {
    const tokens = [Runtime, API_OPTIONS];
    const providers = tokens.map((provide) => ({ provide, useValue: null }));
    return { module: ApiModule, global: true, providers, exports: tokens };
  }
}
