static const char key = 'k';
