import { DASHBOARD_FILES } from '../dashboard/dashboard-files';

/** A supervisor asks by any name, and has no token. */
export const isProbe = (path: string): boolean => path === '/healthz' || path === '/readyz';

/** Whether a path is served without the token. The browser rules need this before routing, so it goes by path. */
export const isOpen = (path: string): boolean => isProbe(path) || DASHBOARD_FILES.has(path);
