/* The settings of a prebuilt launcher. Each is a slot of PATH_SIZE bytes, which prebuilt.ts finds by its text and fills.
   The empty statement keeps the compiler from using what it knows of that text. */
#define SLOT(name) \
  ({ static const char slot[PATH_SIZE] = "@slot " name "@"; const char *text = slot; __asm__("" : "+r"(text)); (char *)text; })

#define NODE_PROGRAM SLOT("NODE_PROGRAM")
#define OWN_PATH SLOT("OWN_PATH")
#define INSTALLER_HOME SLOT("INSTALLER_HOME")
#define INSTALLER_UID number_at(SLOT("INSTALLER_UID"))
