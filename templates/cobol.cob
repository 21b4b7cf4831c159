#!/usr/bin/env polyrun
*> --- polyrun
*> lang: cobol
*> ---
*> Greets each name on the command line.
IDENTIFICATION DIVISION.
PROGRAM-ID. greet.
DATA DIVISION.
WORKING-STORAGE SECTION.
01 how-many PIC 9(4).
01 who PIC X(200).
PROCEDURE DIVISION.
    ACCEPT how-many FROM ARGUMENT-NUMBER
    IF how-many = 0
        DISPLAY "Hello, world!"
    END-IF
    PERFORM how-many TIMES
        ACCEPT who FROM ARGUMENT-VALUE
        DISPLAY "Hello, " FUNCTION TRIM(who) "!"
    END-PERFORM
    STOP RUN.
