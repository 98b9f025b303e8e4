import './callable.ts';
