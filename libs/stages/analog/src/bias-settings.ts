/** The board's parts between the sensor and the chip. */
export interface InputNetwork {
  readonly coupling: 'ac' | 'dc';
  readonly capacitorFarads: number;
  readonly sourceOhms: number;
  /** Set if the board drives the chip's reference pin. */
  readonly referenceVolts?: number;
}

/** What sets the DC level of the inputs. */
export interface BiasSettings {
  readonly supplyVolts: number;
  /** Set if protection switches hold the inputs at this voltage while the board powers up. */
  readonly powerUpVolts?: number;
  /** The chip's own source for its reference pin, if that is on. */
  readonly reference?: { readonly volts: number; readonly ohms: number };
  /** Set if the host must charge the capacitors at start-up: whether it is doing so now, and how to. */
  readonly precharge?: { readonly isOn: boolean; readonly advice: string };
  readonly switchOhms: number;
  /** A switch to the reference, closed for some pixels of each line: for all of each, or only during one pulse. */
  readonly lineClamp?: {
    readonly fromPixel: number;
    readonly toPixel: number;
    readonly gate?: 'sample' | 'clamp';
  };
  /** The same switch, closed during every pixel's CLAMP pulse. */
  readonly bitClamp: boolean;
  /** Resistors that pull the inputs to a voltage all the time. */
  readonly ladder?: { readonly volts: number; readonly ohms: number };
  /** The sampling capacitor, if it takes its charge from the input and gives it to the reference. */
  readonly switchedFarads: number;
  readonly leakageAmps: number;
  /** What input buffers add to the INL's twist. */
  readonly bufferTwistLsb: number;
  readonly section: string;
}
