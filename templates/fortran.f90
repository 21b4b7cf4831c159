#!/usr/bin/env polyrun
! --- polyrun
! lang: fortran
! ---
! Greets each name on the command line.
program greet
  implicit none
  character(len=200) :: name
  integer :: i

  if (command_argument_count() == 0) print '(a)', 'Hello, world!'
  do i = 1, command_argument_count()
    call get_command_argument(i, name)
    print '(3a)', 'Hello, ', trim(name), '!'
  end do
end program greet
