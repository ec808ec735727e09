export { type Content, type Html, markup } from './html';
export { badge, page, picture, type Section, table } from './page';
export { type Axis, type Plot, plot, type Series } from './plot';
export { PictureSampler, thumbnailOf } from './thumbnail';
