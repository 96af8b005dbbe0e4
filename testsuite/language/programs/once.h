#pragma once
int included_once(void) { return 8; }
