/** The dashboard's files, by path. They hold no data, and a browser must have them before it can ask for the token. */
export const DASHBOARD_FILES: ReadonlyMap<string, string> = new Map([
  ['/', 'index.html'],
  ...['main.js', 'main.css', 'icon.svg', 'licences.txt'].map((name) => [`/dashboard/${name}`, name] as const),
]);
