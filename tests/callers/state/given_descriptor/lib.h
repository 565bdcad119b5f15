struct curve;

const struct curve *curve_square(void);
int curve_at(const struct curve *curve, int x);
