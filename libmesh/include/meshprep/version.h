#ifndef MESHPREP_VERSION_H
#define MESHPREP_VERSION_H

#define MESHPREP_VERSION "1.0.0"
/* The newest version of the file format that this release reads, and the one that it writes. */
#define MESHPREP_FORMAT_VERSION 1

#endif
