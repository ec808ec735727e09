import sharp from 'sharp';

/** A PNG with what a photograph has: a graded sky, a lit ball with a sharp rim, a deep shadow and textured ground. */
export function photograph(width = 96, height = 40): Promise<Buffer> {
  const colourAt = (x: number, y: number): number[] => {
    const fromBall = Math.hypot((x - 0.6) * (width / height), y - 0.5) / 0.3;
    if (fromBall < 1) return [230, 70, 40].map((level) => level * (1 - 0.7 * fromBall ** 2) + 15);
    if (y < 0.6) return [90 + 200 * y, 140 + 150 * y, 225 + 30 * y];
    const texture = 18 * Math.sin(61 * x + 9 * Math.sin(23 * y)) + 10 * Math.sin(140 * x * y);
    const light = x > 0.65 && x < 0.9 ? 0.3 : 1;
    return [95, 130, 60].map((level) => light * (level + texture));
  };
  const pixels = Array.from({ length: width * height }, (_, n) =>
    colourAt((n % width) / width, Math.floor(n / width) / height),
  );
  return sharp(Uint8Array.from(pixels.flat()), { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();
}
