/**
 * `error`: a mistake of the host's that corrupts the picture, or would on a board.
 * `warning`: doubtful but harmless so far, or a transient that ends by itself.
 * `info`: not the host's doing; the result rests on an assumption of the model.
 */
export type Severity = 'error' | 'warning' | 'info';

const error = (meaning: string) => ({ severity: 'error', meaning }) as const;
const warning = (meaning: string) => ({ severity: 'warning', meaning }) as const;
const info = (meaning: string) => ({ severity: 'info', meaning }) as const;

/** Every diagnostic code. Programs match on these, so a code is never renamed or removed. */
export const catalogue = {
  'short-frame': error('A serial frame had too few clocks, and was ignored'),
  'sclk-too-fast': error('The serial clock is faster than the datasheet allows'),
  'chip-select': error('The chip select did not frame a command, so the command was lost'),
  'long-frame': warning('A frame is long enough for several commands, and the chip takes only the last'),
  'other-device': warning("A frame's device address is not this chip's, so it was ignored"),
  'bus-contention': error('Two chips have the same device address, and drive SDO at once'),
  'read-with-data': warning('A read frame carries data, as if it was meant as a write'),
  'dummy-write': error('The all-zero word that collected a read is itself a write of 0 to register 0'),
  'late-read-back': warning(
    'A host that samples on the rising edge (SPI mode 0) gets the read data one bit late',
  ),
  'not-settled': error('A frame came before the chip had settled from a reset or a change of clock'),
  'setup-hold': error("SDI changes within its set-up or hold time of SCLK's rising edge"),
  'pin-timing': error("A pulse, a period or a delay on a pin breaks the datasheet's AC timing table"),
  'unknown-level': error('An input pin is unknown or floats when the chip needs its level'),
  'held-in-reset': error('The reset pin is active, so the chip does nothing'),
  'locked-write': error('A write to a locked field was ignored'),
  'read-only-write': warning('A write to a read-only field was ignored'),
  'reserved-write': error('A write to a reserved address or bit, or of a reserved value'),
  'partial-write': warning('Only some of the registers that hold one value were written'),
  'baseline-not-written': error('Registers that power up undefined were never written'),
  'input-protection-on': error('The input protection still clamps the inputs'),
  'bias-left-on': error('A circuit that charges the inputs at start-up is still on'),
  'timing-mode': error('The sample timing mode is not one that the datasheet allows'),
  'dll-setup': error("The DLL's settings do not suit the clock, or it has locked falsely"),
  'dac-disabled': warning('An offset DAC has a value, and is switched off'),
  'setting-ignored': warning('A setting has a value, and the bit that puts it to use is clear'),
  'power-trim': warning('A power setting is too low for the clock, or is not the recommended one'),
  'cfa-setup': warning("The colour filter pattern is not the sensor's, or cannot be followed"),
  'input-select': warning('The chip converts another input than the one that the sensor is on'),
  'loop-lock-up': error('The black loop is stuck'),
  'pattern-setup': warning("A test pattern's settings have no effect, or contradict each other"),
  'not-running': error('The chip has not been started, so it makes no lines'),
  'powered-down': error('The chip, or a part of its signal path, is powered down'),
  'no-clock': error('The chip has no clock'),
  'clock-range': error("A clock is outside the datasheet's limits for this mode"),
  'pll-setup': error('The PLL settings are outside what the datasheet allows'),
  'spread-setup': error("Spread spectrum is not set up as the datasheet's procedure asks"),
  'spread-risk': warning('A spread-spectrum setting that the datasheet advises against'),
  'fifo-slip': error('The output FIFO overruns or runs dry, and words are lost or repeated'),
  'no-line-trigger': error('The chip waits for line timing from the host, and none comes'),
  'out-of-step': error(
    "A slave's lines or pixels do not line up with those of the chip that clocks the sensor",
  ),
  'trigger-timing': warning("The host's line trigger may miss the chip's set-up and hold times"),
  'no-sh-interval': warning('A line has no SH interval'),
  'line-setup': error('Line timing settings contradict each other'),
  'line-window': warning('A clamp, black or white window overlaps another or leaves the line'),
  'pin-overridden': warning(
    'A timing pin carries a monitor signal or the data clock in place of its own signal',
  ),
  'no-transfer-pulse': error("The sensor's transfer gate gets no usable pulse, so it gives no image"),
  'sensor-clock': error("The sensor's shift clocks are missing, wrong in phase or wrong in rate"),
  'sensor-reset': error("The sensor's output stage gets no usable reset or clamp pulse"),
  'sensor-timing': warning(
    'A pulse on the sensor is doubtful in its place or width, or breaks a second-hand limit',
  ),
  'sensor-overclocked': warning('The sensor is clocked faster than its profile allows'),
  'line-too-short': error('The line ends before the sensor has been read out'),
  'lamp-off': error('A lamp that the sensor needs is never switched on'),
  'sample-edges': error('A CLAMP or SAMPLE edge is outside the pixel, or the edges are out of order'),
  'sample-timing': error(
    "CLAMP or SAMPLE falls where the sensor's output is not the level that it should capture",
  ),
  'input-polarity': error("The chip's input polarity is not the sensor's"),
  'input-bias': error(
    'The DC level of an input is not set, is driven by two circuits, or leaves the supply range',
  ),
  'input-droop': warning('The coupling capacitor droops along the line'),
  'source-follower-range': warning('The source followers are on in a range where they cost linearity'),
  'calibration-setup': error('A calibration was started with settings that it cannot run with'),
  'calibration-waiting': warning('A calibration was asked for while the chip is stopped'),
  'calibration-out-of-reach': error('A loop ran into the end of its range before it met its target'),
  'calibration-unfinished': warning('A loop ran out of lines, or of resolution, before it met its target'),
  'calibration-cut-short': warning('A write or a reset stopped a calibration before its end'),
  'calibration-not-started': warning(
    'A page is scanned, and the calibration that was set up was never started',
  ),
  'calibration-on-page': error('A white loop runs while a page is scanned, so the gain follows the image'),
  'sensor-saturated': error('The sensor gets more light in a line than it can hold'),
  'white-clipped': error("The signal goes over the top of the ADC's range"),
  'black-clipped': error("The signal goes under the bottom of the ADC's range"),
  'black-too-high': error("Black is in the upper half of the ADC's range"),
  'no-signal': error('An input or a colour is not converted, or white is barely above black on it'),
  'gain-moves': error('The gain changes along the page'),
  'offset-moves': error('The black level changes along the page'),
  'steps-lost': error("The carriage's motor was asked for more than it can do, and lost steps"),
  'end-stop': error('The carriage hit an end stop'),
  'page-stretched': error("The carriage's speed is wrong or uneven, so the page is stretched or squeezed"),
  seam: error('After a pause, the scan does not go on from where it had stopped'),
  'colour-fringes': error('The colour rows are not the number of lines apart that the host undoes'),
  'shading-off-strip': error('The white reference or the gain was taken off the white strip'),
  'shading-on-speck': error('The white reference was taken standing on dirt on the strip'),
  'output-disabled': error('The data outputs or their clock are off'),
  'link-swing': error("The link's drive is too weak for the board's cable and receiver"),
  'test-pattern-on': warning('A test pattern replaces the image'),
  'link-setup': warning('The output format loses data or framing bits'),
  'lines-lost': warning('The reference driver did not get some lines as it expected them'),
  'expect-failed': error("An `expect` line of a scan's set-up script does not hold"),
  'fault-fired': info('A fault that the test had armed has started'),
  'page-scaled': info('The page is wider than the sensor, and was scaled down'),
  'pages-ignored': info('The image has several pages or frames, and only the first is scanned'),
  assumed: info('The result rests on behaviour that the datasheet does not give'),
} as const;

export type DiagnosticCode = keyof typeof catalogue;
