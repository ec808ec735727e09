/**
 * Capitals and digits as strokes on a grid 4 wide and 6 high, so that the chart needs no font on the machine. Each
 * stroke is a run of points, each point two digits: x, then y from the top.
 */
// prettier-ignore
const GLYPHS: Readonly<Record<string, string>> = {
  A: '062046 1434', B: '06003041423303 3344453606', C: '4130100105163645', D: '00304145360600', E: '40000646 0333',
  F: '400006 0333', G: '41301001051636454323', H: '0006 4046 0343', I: '1030 2026 1636', J: '4045361605',
  K: '0006 4004 1346', L: '000646', M: '0600234046', N: '06004640', O: '100105163645413010', P: '06003041423303',
  Q: '100105163645413010 2446', R: '06003041423303 2346', S: '413010010213334445361605', T: '0040 2026',
  U: '000516364540', V: '002640', W: '0016233640', X: '0046 4006', Y: '002340 2326', Z: '00400646',
  0: '100105163645413010 0541', 1: '112026 1636', 2: '01103041420646', 3: '01103041423323 334445361605',
  4: '36300444', 5: '400002324345361605', 6: '413010010516364544331304', 7: '004016',
  8: '13020110304142331304051636454433', 9: '051636454130100102133342',
};

/** An SVG path of `text`, with its top left corner at (x, y). */
export function textPath(text: string, x: number, y: number, height: number): string {
  const unit = height / 6;
  const strokes = [...text.toUpperCase()].flatMap((letter, place) =>
    (GLYPHS[letter]?.split(' ') ?? []).map((stroke) => {
      const points = (stroke.match(/../g) ?? []).map(
        ([px, py]) => `${x + (6 * place + Number(px)) * unit} ${y + Number(py) * unit}`,
      );
      return `M${points.join('L')}`;
    }),
  );
  return `<path d="${strokes.join('')}" fill="none" stroke="#111" stroke-width="${0.75 * unit}" stroke-linecap="round" stroke-linejoin="round"/>`;
}
