import { InputError } from '@scantwin/diagnostics';
import { MM_PER_INCH, type Rig, stripSpan, trailingRows } from '@scantwin/sensor';

/** A scan runs a little past the page's end. */
const RUN_OUT_MM = 1;

const mm = (value: number): string => `${Number(value.toFixed(2))} mm`;

/** Refuses mechanics that could not be built. */
export function checkCarriage({ carriage, sensor }: Rig): void {
  if (!carriage) return;
  const { bedMm, overtravelMm, startMm, stripFromMm, stripMm, pageFromMm, pageMm } = carriage;
  const rowsMm = (trailingRows(sensor) * MM_PER_INCH) / carriage.sensorDpi;
  const strip = stripSpan(carriage, sensor);
  const reason = [
    sensor.mosaic && 'an area sensor does not ride on a carriage: take away its mosaic, or the carriage',
    pageFromMm + pageMm + rowsMm + RUN_OUT_MM > bedMm &&
      `the page lies beyond the bed: carriage.pageFromMm and pageMm end at ${mm(pageFromMm + pageMm)}, the carriage needs ${mm(rowsMm + RUN_OUT_MM)} more, and bedMm is ${bedMm}`,
    stripFromMm + stripMm > pageFromMm &&
      `the white strip runs into the page: it ends at ${mm(stripFromMm + stripMm)}, and carriage.pageFromMm is ${pageFromMm}`,
    strip.to <= strip.from &&
      `the sensor's rows are ${mm(rowsMm)} apart, and do not fit on the white strip: carriage.stripMm is ${stripMm}`,
    (startMm < -overtravelMm || startMm > bedMm) &&
      `carriage.startMm is ${startMm}, outside the end stops at ${mm(-overtravelMm)} and ${mm(bedMm)}`,
    carriage.pullInStepsPerSecond > carriage.maxStepsPerSecond &&
      `carriage.pullInStepsPerSecond is above maxStepsPerSecond, which is ${carriage.maxStepsPerSecond}`,
  ].find(Boolean);
  if (reason) throw new InputError(reason);
}

/** Refuses an order of pixels that no sensor could have. */
export function checkLayout({ sensor }: Rig): void {
  const { segmentOrder, staggerLines, activePixels, taps, tapOrder, mosaic } = sensor;
  if (mosaic && (staggerLines || segmentOrder))
    throw new InputError('a sensor with a mosaic has neither staggerLines nor a segmentOrder');
  if (!segmentOrder) return;
  const { length } = segmentOrder;
  if (!segmentOrder.every((_, segment) => segmentOrder.includes(segment)))
    throw new InputError(`sensor.segmentOrder must name each of 0 to ${length - 1} once`);
  if (taps > 1 && tapOrder === 'interleaved')
    throw new InputError('outputs that carry odd and even pixels cannot also have a segmentOrder');
  if ((activePixels / taps) % length !== 0)
    throw new InputError(
      `an output's ${activePixels / taps} active pixels do not divide among ${length} segments`,
    );
}
