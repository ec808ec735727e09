import type { DynamicModule } from '@nestjs/common';
import { Runtime } from './runtime';

/**
 * Lets every provider inject the `Runtime`. It has no `@Module()`, which a dynamic module does not need, because commands
 * that must not load Nest import this library.
 */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Nest identifies a module by a class
export class RuntimeModule {
  static forRoot(runtime: Runtime): DynamicModule {
    return {
      module: RuntimeModule,
      global: true,
      providers: [{ provide: Runtime, useValue: runtime }],
      exports: [Runtime],
    };
  }
}
