const PARAMETER_TYPES = 'design:paramtypes';

/**
 * Puts a controller's `@Param`, `@Query` and `@Body` arguments in the OpenAPI document. Swagger reads only the handlers whose
 * parameter types the compiler has recorded, and esbuild records none. An argument is text, unless it names a schema.
 */
export function ApiArguments(): ClassDecorator {
  return (controller) => {
    const prototype = controller.prototype as Record<string, (...parameters: unknown[]) => unknown>;
    for (const name of Object.getOwnPropertyNames(prototype)) {
      const types = Array.from({ length: prototype[name].length }, () => String);
      Reflect.defineMetadata(PARAMETER_TYPES, types, prototype, name);
    }
  };
}
