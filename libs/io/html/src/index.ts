export { type Content, type Html, markup } from './html';
export { badge, link, page, picture, type Section, table } from './page';
export { type Axis, type Plot, plot, type Series } from './plot';
export { cropOf, type Focus, PictureSampler } from './thumbnail';
