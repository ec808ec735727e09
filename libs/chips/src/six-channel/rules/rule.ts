import type { Rule } from '../../rules';
import type { CoreValues } from '../registers';

export type GradedRule<Values = CoreValues> = Rule<keyof Values & string>;
