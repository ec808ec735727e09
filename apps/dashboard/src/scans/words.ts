/** As in "1 line" and "2 lines". */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const lineCountOf = (text: string): string => counted(text.trimEnd().split('\n').length, 'line');
