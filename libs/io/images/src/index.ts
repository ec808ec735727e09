export { CHART, TEST_CHART_NAME, testChart } from './chart';
export { decodePage, VIPS_HEADER_BYTES } from './decode';
export { IMAGE_LIMITS, imageChunks, type ImageSource, nameOf } from './image-source';
export type { Glass } from './page-size';
export { type PageInfo, PageStore } from './page-store';
export { tiffToPng } from './png';
export type { Resolution } from './resolution';
export { type RasterShape, TiffWriter } from './tiff-writer';
export { psnr } from './psnr';
