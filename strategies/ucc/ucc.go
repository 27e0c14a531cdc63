package ucc
